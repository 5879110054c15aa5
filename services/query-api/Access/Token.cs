using Weir.V1;

namespace Weir.QueryApi.Access;

/// <summary>
/// A member's credential for the API, the pages or the Atom feeds. Its secret is 256 random bits, so a plain SHA-256
/// of it is safe to store.
/// </summary>
[PrimaryKey(nameof(Hash))]
[Index(nameof(Member))]
internal sealed record Token(byte[] Hash, string Member, TokenKind Kind, DateTimeOffset CreatedAt)
{
    /// <summary>
    /// What its requests are counted under. It is not the hash, or rotating a token would reset its limit.
    /// </summary>
    public string BucketKey => $"{Kind} {Member}";
}
