using Grpc.Core;
using Weir.Shared.Retention;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Access;

/// <summary>Issues tickets and takes them in.</summary>
internal sealed class Tickets(QueryDb db, TimeProvider clock) : IExpiry
{
    /// <summary>How many of one purpose a member may have made that have not expired, used or not.</summary>
    private const int MaxForMember = 10;

    /// <summary>Makes a ticket and returns its secret, which is not kept.</summary>
    public async Task<string> IssueAsync(
        TicketPurpose purpose,
        string? member,
        TimeSpan lifetime,
        CancellationToken cancellation,
        string? payload = null,
        int uses = 1)
    {
        var now = clock.GetUtcNow();
        var own = db.Tickets.Where(
            other => other.Member == member && other.Purpose == purpose && other.ExpiresAt > now);
        if (member is not null && await own.CountAsync(cancellation) >= MaxForMember)
        {
            throw RpcErrors.Of(
                StatusCode.ResourceExhausted, $"You have made {MaxForMember} of these lately. Try again later.");
        }

        var secret = Secrets.New();
        db.Tickets.Add(new Ticket(Secrets.HashOf(secret), purpose, member, payload, uses, now, now + lifetime));
        await db.SaveChangesAsync(cancellation);
        return secret;
    }

    /// <summary>Returns the ticket if it can still be used.</summary>
    public Task<Ticket?> FindAsync(string? secret, TicketPurpose purpose, CancellationToken cancellation) =>
        Usable(secret, purpose).AsNoTracking().FirstOrDefaultAsync(cancellation);

    /// <summary>
    /// Uses the ticket once. Returns null if it was not usable, or if another request took its last use.
    /// </summary>
    public async Task<Ticket?> UseAsync(string? secret, TicketPurpose purpose, CancellationToken cancellation)
    {
        var found = await FindAsync(secret, purpose, cancellation);
        var used = await Usable(secret, purpose).ExecuteUpdateAsync(
            set => set.SetProperty(ticket => ticket.UsesLeft, ticket => ticket.UsesLeft - 1), cancellation);
        return used == 1 ? found : null;
    }

    /// <summary>Gives back a use that came to nothing.</summary>
    public Task RefundAsync(Ticket used) => db.Tickets
        .Where(ticket => ticket.Hash == used.Hash)
        .ExecuteUpdateAsync(set => set.SetProperty(ticket => ticket.UsesLeft, ticket => ticket.UsesLeft + 1));

    /// <param name="purpose">Null means every purpose.</param>
    public Task RevokeAsync(
        string member, TicketPurpose? purpose, DateTimeOffset issuedUpTo, CancellationToken cancellation) => db.Tickets
        .Where(ticket => ticket.Member == member && ticket.CreatedAt <= issuedUpTo)
        .Where(ticket => purpose == null || ticket.Purpose == purpose)
        .ExecuteDeleteAsync(cancellation);

    public Task PurgeAsync(Purge purge, CancellationToken cancellation) =>
        purge.DeleteAsync("tickets", $"expires_at < {clock.GetUtcNow()}", cancellation);

    private IQueryable<Ticket> Usable(string? secret, TicketPurpose purpose)
    {
        var hash = Secrets.HashOf(secret);
        var now = clock.GetUtcNow();
        return db.Tickets.Where(
            ticket => ticket.Hash == hash && ticket.Purpose == purpose && ticket.UsesLeft > 0
                && ticket.ExpiresAt > now);
    }
}
