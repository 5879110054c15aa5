namespace Weir.QueryApi.Access.Browsers;

/// <summary>One browser in which a member is signed in. Its cookie holds the secret.</summary>
/// <param name="Device">What the browser says it is, such as "Firefox on Android".</param>
[Index(nameof(Hash), IsUnique = true)]
[Index(nameof(Member))]
internal sealed record BrowserSession(
    Guid Id, byte[] Hash, string Member, string Device, DateTimeOffset CreatedAt, DateTimeOffset LastSeenAt);
