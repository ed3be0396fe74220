using System.Security.Claims;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Caching.Memory;

namespace SupplyChain.Host.Access;

/// <summary>
/// Marks a route that matters most when the database, which knows the tokens, cannot be asked. It then lets in those whom it
/// let in within the last hour.
/// </summary>
internal sealed class RememberedCallers : IDisposable
{
    private readonly MemoryCache _known = new(new MemoryCacheOptions());

    /// <param name="shown">All that the caller's identity depends on.</param>
    public async Task<ClaimsPrincipal?> FindAsync(string shown, Func<Task<ClaimsPrincipal?>> ask)
    {
        string key = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(shown)));
        try
        {
            if (await ask() is { } caller)
                return _known.Set(key, caller, TimeSpan.FromHours(1));
            _known.Remove(key);
            return null;
        }
        catch (Exception e) when (DatabaseTrouble.Caused(e) && _known.TryGetValue(key, out ClaimsPrincipal? known))
        {
            return known;
        }
    }

    public void Dispose() => _known.Dispose();
}
