using System.Text.Json;
using Weir.Shared.Text;

namespace Weir.QueryApi.Access.OAuth;

/// <summary>What an account's server has granted Weir, or is being asked to. It is stored only encrypted.</summary>
internal sealed record Grant(string Did, Uri Pds, AuthorizationServer Server, string ClientId, OAuthKey Key)
{
    private const int MaxTokenLength = 16_384;

    /// <summary>A token is refreshed this long before it expires.</summary>
    private static readonly TimeSpan Margin = TimeSpan.FromMinutes(1);

    public string AccessToken { get; init; } = "";

    public string? RefreshToken { get; init; }

    public DateTimeOffset RefreshAt { get; init; }

    /// <summary>Takes the tokens from a reply of the token endpoint.</summary>
    public Grant WithTokens(JsonElement reply, DateTimeOffset now)
    {
        // The server was found through this account's own document. If it could name another, it could be anybody.
        if (reply.Text("sub") != Did)
        {
            throw new OAuthException(
                "The server signed in another account than the one that you named.", isFinal: true);
        }

        var accessToken = reply.Text("access_token", MaxTokenLength);
        var isUsable = accessToken is { Length: > 0 } && accessToken.All(character => character is > ' ' and <= '~');
        if (!isUsable || reply.Text("scope")?.Split(' ').Contains("atproto") != true)
        {
            throw new OAuthException("The server did not grant a session.", isFinal: true);
        }

        var lifetime = reply.Member("expires_in");
        var seconds = lifetime.ValueKind == JsonValueKind.Number && lifetime.TryGetInt32(out var stated) ? stated : 0;
        return this with
        {
            AccessToken = accessToken!,
            RefreshToken = reply.Text("refresh_token", MaxTokenLength) ?? RefreshToken,
            RefreshAt = now.AddSeconds(seconds) - Margin,
        };
    }

    /// <summary>Keeps the tokens out of any log.</summary>
    public override string ToString() => $"The grant of {Did}";
}
