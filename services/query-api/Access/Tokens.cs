using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Weir.V1;

namespace Weir.QueryApi.Access;

/// <summary>A token is 256 random bits, so its SHA-256 is all that needs storing.</summary>
[PrimaryKey(nameof(Hash))]
[Index(nameof(Member))]
internal sealed record Token(byte[] Hash, string Member, TokenKind Kind, DateTimeOffset CreatedAt);

internal sealed class Tokens(QueryDb db, TimeProvider clock)
{
    /// <summary>Returns the secret, which is not kept.</summary>
    public async Task<string> IssueAsync(string member, TokenKind kind, CancellationToken cancellation)
    {
        var secret = $"weir_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";
        db.Tokens.Add(new Token(HashOf(secret), member, kind, clock.GetUtcNow()));
        await db.SaveChangesAsync(cancellation);
        return secret;
    }

    public Task<string> RotateAsync(string member, TokenKind kind, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            await db.LockAsync($"tokens of {member}", cancellation);
            await RevokeAsync(member, kind, cancellation);
            return await IssueAsync(member, kind, cancellation);
        },
        cancellation);

    public Task<Token?> FindAsync(string? secret, TokenKind kind, CancellationToken cancellation)
    {
        var hash = HashOf(secret?.Trim() ?? "");
        return db.Tokens.AsNoTracking().FirstOrDefaultAsync(token => token.Hash == hash && token.Kind == kind, cancellation);
    }

    /// <param name="kind">Unspecified means every kind.</param>
    public Task RevokeAsync(string member, TokenKind kind, CancellationToken cancellation, DateTimeOffset? issuedUpTo = null) => db.Tokens
        .Where(token => token.Member == member && (kind == TokenKind.Unspecified || token.Kind == kind))
        .Where(token => issuedUpTo == null || token.CreatedAt <= issuedUpTo)
        .ExecuteDeleteAsync(cancellation);

    private static byte[] HashOf(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));
}
