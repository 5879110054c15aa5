using Weir.V1;

namespace Weir.QueryApi.Access;

/// <summary>A member's credential for the API, the pages or the Atom feeds.</summary>
[PrimaryKey(nameof(Hash))]
[Index(nameof(Member))]
internal sealed record Token(byte[] Hash, string Member, TokenKind Kind, DateTimeOffset CreatedAt)
{
    /// <summary>
    /// What its requests are counted under. It is not the hash, or rotating a token would reset its limit.
    /// </summary>
    public string BucketKey => BucketKeyOf(Kind, Member);

    public static string BucketKeyOf(TokenKind kind, string member) => $"{kind} {member}";
}
