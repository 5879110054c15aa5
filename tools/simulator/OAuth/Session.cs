using Weir.Simulator.Bluesky;

namespace Weir.Simulator.OAuth;

/// <summary>
/// One sign-in, from its pushed request to its latest tokens. Each secret is null while it does not work.
/// </summary>
/// <param name="Request">The fields of the pushed request.</param>
/// <param name="Key">The DPoP key that the session is bound to.</param>
internal sealed record Session(Account Account, IReadOnlyDictionary<string, string> Request, string Key)
{
    public string? RequestUri { get; set; }

    public string? Code { get; set; }

    public string? AccessToken { get; set; }

    public string? RefreshToken { get; set; }

    /// <summary>A second use of one of these ends the session, as it does at a real server.</summary>
    public HashSet<string> SpentRefreshTokens { get; } = [];
}
