namespace Weir.QueryApi.Surfaces.Web.Settings;

/// <summary>The kinds of private address that the settings make.</summary>
public enum NewSecretKind
{
    Feeds,
    PrivateLink,
    Device,
    Invitation,
}

/// <summary>
/// A secret that was just made. Weir stores only its hash, so it reaches the page that shows it in a cookie. That page
/// is a GET, and reloading it makes nothing new.
/// </summary>
/// <param name="Value">The feeds' token, or else a whole URL.</param>
internal sealed record NewSecret(string Member, NewSecretKind Kind, string Value)
{
    public const string Cookie = "weir-shown";

    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);
}
