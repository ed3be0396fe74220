namespace SupplyChain.Model.Networks;

/// <summary>One column of attributes, whatever its type: enough to check it and to hash it.</summary>
/// <param name="Name">Its name in files.</param>
/// <param name="Count">Its entries, or null if the network lacks it.</param>
/// <param name="Allowed">What an entry may be.</param>
/// <param name="IsValid">Whether every entry is allowed.</param>
/// <param name="Write">Writes every entry.</param>
internal sealed record AttributeColumn(string Name, int? Count, string Allowed, Func<bool> IsValid, Action<BinaryWriter> Write)
{
    public static AttributeColumn Of<T>(
        string name,
        IReadOnlyList<T>? entries,
        Func<T, bool> isValid,
        string allowed,
        Action<BinaryWriter, T> write
    ) =>
        new(
            name,
            entries?.Count,
            allowed,
            () => (entries ?? []).All(isValid),
            writer =>
            {
                foreach (var entry in entries ?? [])
                    write(writer, entry);
            }
        );

    public static AttributeColumn Text(string name, IReadOnlyList<string?>? entries) =>
        Of(name, entries, text => text != "", "null or some text", (to, text) => to.Write(text ?? ""));

    public static AttributeColumn Amounts(string name, IReadOnlyList<double?>? entries) =>
        Of(
            name,
            entries,
            amount => amount is null or (>= 0 and < double.PositiveInfinity),
            "0 or more",
            (to, amount) => to.Write(amount ?? -1)
        );

    /// <summary>A column that says nothing is no column, so that equal networks have one fingerprint.</summary>
    public static IReadOnlyList<T>? Copy<T>(IReadOnlyList<T>? entries, T? unsaid = default) =>
        entries is null || entries.All(entry => EqualityComparer<T>.Default.Equals(entry, unsaid))
            ? null
            : entries.ToArray().AsReadOnly();
}
