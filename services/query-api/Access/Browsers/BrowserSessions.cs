namespace Weir.QueryApi.Access.Browsers;

/// <summary>Starts, finds and ends the sessions of members' browsers.</summary>
internal sealed class BrowserSessions(QueryDb db, TimeProvider clock)
{
    /// <summary>Beyond this, a member's longest unused session ends.</summary>
    private const int MaxForMember = 100;

    private static readonly TimeSpan LastSeenPrecision = TimeSpan.FromMinutes(10);

    /// <summary>Returns the new session and its secret, which is not kept.</summary>
    public async Task<(BrowserSession Session, string Secret)> StartAsync(
        string member, string userAgent, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var secret = Secrets.New();
        var session = new BrowserSession(
            Guid.NewGuid(), Secrets.HashOf(secret), member, DeviceNames.Of(userAgent), now, LastSeenAt: now);
        await OfMember(member).Skip(MaxForMember - 1).ExecuteDeleteAsync(cancellation);
        db.BrowserSessions.Add(session);
        await db.SaveChangesAsync(cancellation);
        return (session, secret);
    }

    /// <summary>Returns the session that has this secret, and notes that it is in use.</summary>
    public async Task<BrowserSession?> ResumeAsync(string? secret, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var hash = Secrets.HashOf(secret);
        var matching = db.BrowserSessions.Where(session => session.Hash == hash);
        var found = await matching.AsNoTracking().FirstOrDefaultAsync(cancellation);
        if (now - found?.LastSeenAt > LastSeenPrecision)
        {
            await matching.ExecuteUpdateAsync(set => set.SetProperty(session => session.LastSeenAt, now), cancellation);
        }

        return found;
    }

    public Task<List<BrowserSession>> ListAsync(string member, CancellationToken cancellation) =>
        OfMember(member).AsNoTracking().ToListAsync(cancellation);

    public Task EndAsync(string member, Guid id, CancellationToken cancellation) =>
        db.BrowserSessions.Where(session => session.Member == member && session.Id == id)
            .ExecuteDeleteAsync(cancellation);

    public Task EndAllAsync(string member, DateTimeOffset startedUpTo, CancellationToken cancellation) =>
        db.BrowserSessions.Where(session => session.Member == member && session.CreatedAt <= startedUpTo)
            .ExecuteDeleteAsync(cancellation);

    private IQueryable<BrowserSession> OfMember(string member) =>
        db.BrowserSessions.Where(session => session.Member == member).OrderByDescending(session => session.LastSeenAt);
}
