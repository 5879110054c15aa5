namespace Weir.Simulator.Mastodon;

/// <summary>
/// The user that an access token stands for, and its OAuth scopes, which are separated by
/// spaces.
/// </summary>
internal sealed record AccessGrant(MastodonUser User, string Scopes);
