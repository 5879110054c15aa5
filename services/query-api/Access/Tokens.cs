using Weir.QueryApi.Access.Browsers;
using Weir.V1;

namespace Weir.QueryApi.Access;

/// <summary>Issues, finds and revokes members' tokens.</summary>
internal sealed class Tokens(QueryDb db, BrowserSessions browsers, Tickets tickets, TimeProvider clock)
{
    /// <summary>Makes a token and returns its secret, which is not kept.</summary>
    public async Task<string> IssueAsync(string member, TokenKind kind, CancellationToken cancellation)
    {
        var secret = $"weir_{Secrets.New()}";
        db.Tokens.Add(new Token(Secrets.HashOf(secret), member, kind, clock.GetUtcNow()));
        await db.SaveChangesAsync(cancellation);
        return secret;
    }

    /// <summary>Replaces all of the member's tokens of one kind with a new one, and returns its secret.</summary>
    public Task<string> RotateAsync(string member, TokenKind kind, CancellationToken cancellation) =>
        db.InTransactionAsync(
            async transaction =>
            {
                // Two rotations at once would otherwise each leave the other's new token standing.
                await transaction.LockAsync($"tokens of {member}", cancellation);
                await RevokeAsync(member, kind, cancellation);
                return await IssueAsync(member, kind, cancellation);
            },
            cancellation);

    /// <summary>Returns the token that has this secret and this kind, or null.</summary>
    public Task<Token?> FindAsync(string? secret, TokenKind kind, CancellationToken cancellation)
    {
        var hash = Secrets.HashOf(secret);
        return db.Tokens.AsNoTracking()
            .FirstOrDefaultAsync(token => token.Hash == hash && token.Kind == kind, cancellation);
    }

    /// <summary>Revokes tokens. Revoking the sign-in link also signs out every browser, however it came in.</summary>
    /// <param name="kind">Unspecified means every kind.</param>
    /// <param name="issuedUpTo">If this is set, later tokens stay.</param>
    public async Task RevokeAsync(
        string member, TokenKind kind, CancellationToken cancellation, DateTimeOffset? issuedUpTo = null)
    {
        var upTo = issuedUpTo ?? DateTimeOffset.MaxValue;
        await db.Tokens
            .Where(token => token.Member == member && (kind == TokenKind.Unspecified || token.Kind == kind))
            .Where(token => token.CreatedAt <= upTo)
            .ExecuteDeleteAsync(cancellation);
        if (kind is TokenKind.SignIn or TokenKind.Unspecified)
        {
            await tickets.RevokeAsync(member, TicketPurpose.Device, upTo, cancellation);
            await browsers.EndAllAsync(member, upTo, cancellation);
        }
    }
}
