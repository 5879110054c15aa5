namespace Weir.QueryApi.Access.OAuth;

/// <summary>A member's session with their own server, through which their mutes are read.</summary>
/// <param name="SealedGrant">The encrypted <see cref="Grant"/>, or null once the session has lapsed.</param>
/// <param name="ImportDueAt">A worker leases the import by moving this ahead.</param>
/// <param name="Problem">Why the last import failed, if it did.</param>
[PrimaryKey(nameof(Member))]
[Index(nameof(ImportDueAt))]
internal sealed record BlueskySession(
    string Member, string? SealedGrant, DateTimeOffset SignedInAt, DateTimeOffset? ImportDueAt, string? Problem);
