namespace SupplyChain.Archive.Queries;

/// <summary>Finds stored names in whatever case they were typed. The database's locale may fold only ASCII, so it is done here.</summary>
internal sealed class Spellings(ArchiveContext db, CancellationToken cancellation)
{
    private Dictionary<Guid, string>? _networks;
    private List<string>? _firstAuthors;

    /// <summary>The networks whose name holds the text.</summary>
    public async Task<Guid[]> NetworksAsync(string text)
    {
        _networks ??= await db.Networks.Select(n => new { n.Id, n.Name }).ToDictionaryAsync(n => n.Id, n => n.Name, cancellation);
        return [.. _networks.Where(n => n.Value.Contains(text, StringComparison.OrdinalIgnoreCase)).Select(n => n.Key)];
    }

    /// <summary>The first authors of imported bundles, as far as their names hold the text.</summary>
    public async Task<string[]> FirstAuthorsAsync(string text)
    {
        _firstAuthors ??= await db
            .Experiments.Where(e => e.ImportedFrom != null)
            .Select(e => e.ImportedFrom!)
            .Distinct()
            .ToListAsync(cancellation);
        return [.. _firstAuthors.Where(name => name.Contains(text, StringComparison.OrdinalIgnoreCase))];
    }

    public async Task<string[]> TagsAsync(string tag)
    {
        string folded = tag.ToLowerInvariant();
        var near = db.Experiments.Where(e => e.SearchText.Contains(folded)).SelectMany(e => e.Tags).Distinct();
        return
        [
            .. (await near.ToListAsync(cancellation)).Where(stored => stored.Equals(tag, StringComparison.OrdinalIgnoreCase)),
        ];
    }
}
