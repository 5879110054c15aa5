using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Caching.Memory;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Repeats;
using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Readers;

/// <summary>
/// Finds whose a token is by asking the upstream, and remembers the answer under the token's hash, in memory only.
/// </summary>
internal sealed class ReaderDirectory(FailOpen failOpen) : IDisposable
{
    private static readonly MemoryCacheEntryOptions Known =
        new() { Size = 1, SlidingExpiration = TimeSpan.FromDays(1) };

    /// <summary>Keeps a busy stream from asking a failing server again for each event.</summary>
    private static readonly MemoryCacheEntryOptions Unanswered =
        new() { Size = 1, AbsoluteExpirationRelativeToNow = TimeSpan.FromSeconds(2) };

    private readonly MemoryCache _readers = new(new MemoryCacheOptions { SizeLimit = 100_000 });

    /// <summary>Returns the token's reader if that is known without asking.</summary>
    public Reader? Remembered(Upstream upstream, string token) => _readers.Get<Reader>(KeyOf(upstream, token));

    /// <summary>
    /// Returns null for an anonymous request, and when the upstream cannot say. Either way nothing is filtered.
    /// </summary>
    public async ValueTask<Reader?> FindAsync(Upstream upstream, string? token, CancellationToken cancellation)
    {
        if (token is null)
        {
            return null;
        }

        var key = KeyOf(upstream, token);
        if (_readers.TryGetValue(key, out Reader? known))
        {
            return known;
        }

        try
        {
            return _readers.Set(key, await AskAsync(upstream, token, cancellation), Known);
        }
        catch (UpstreamException error)
        {
            failOpen.Report(Unfiltered.Reader, error.Message);
            return _readers.Set<Reader?>(key, null, Unanswered);
        }
    }

    /// <summary>
    /// Asks the upstream. Returns null for a token that is no account's: it is revoked, or an app's own.
    /// </summary>
    /// <exception cref="UpstreamException">The upstream did not say.</exception>
    public static async Task<Reader?> AskAsync(Upstream upstream, string token, CancellationToken cancellation)
    {
        using var reply = await upstream.GetAsync("/api/v1/accounts/verify_credentials", token, cancellation);
        if (reply.Status == HttpStatusCode.OK && MastodonJson.IdOf(reply.Json) is { } accountId)
        {
            var handle = $"{reply.Json.Text("username", 200)}@{upstream.Address.Host}";
            return new Reader(new ReaderId(NameId.Of($"{upstream.Origin} {accountId}")), accountId, handle);
        }

        return reply.Status switch
        {
            // The token is valid, but its scopes do not let it ask whose it is.
            HttpStatusCode.Forbidden => new Reader(new ReaderId(NameId.Of(HashOf(token)))),
            HttpStatusCode.Unauthorized or HttpStatusCode.UnprocessableEntity => null,
            _ => throw new UpstreamException(
                $"The Mastodon server did not say whose a token is (status {(int)reply.Status})."),
        };
    }

    public void Dispose() => _readers.Dispose();

    private static string KeyOf(Upstream upstream, string token) => $"{upstream.Origin} {HashOf(token)}";

    private static string HashOf(string token) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(token)));
}
