namespace SupplyChain.Importing.Attributes;

/// <summary>A code of NACE, CPA or ISIC as offices write it: A01, 01, CPA_C10-12, C10T12, TTL_24A or C31_C32.</summary>
/// <param name="Section">Its letter, or nothing.</param>
/// <param name="From">The division or finer class, and the last of a range. They are empty for a whole section.</param>
public sealed partial record ActivityCode(string Section, string From, string To)
{
    public static ActivityCode? Parse(string text) =>
        Code().Match(text) is { Success: true, Groups: var parts } && parts["section"].Length + parts["from"].Length > 0
            ? new(parts["section"].Value.ToUpperInvariant(), Digits(parts["from"]), Digits(parts["to"]))
            : null;

    // A spreadsheet turns 01 into 1.
    private static string Digits(Group number) =>
        number.Length == 1 ? $"0{number.Value}" : number.Value.Replace(".", "", StringComparison.Ordinal).ToUpperInvariant();

    [GeneratedRegex(
        @"^((CPA|NACE|ISIC|TTL|DOM)[_ ]?)?(?<section>[A-U]?) ?((?<from>[0-9]{1,2}(\.?[0-9]{1,2})?((?<=[0-9]{2})[ABX])?)([-–_T+][A-U]?(?<to>[0-9]{1,4}))*_?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Code();
}
