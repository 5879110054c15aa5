using System.Text.Json;

namespace Weir.QueryApi.Access.OAuth;

/// <summary>Keeps members' sessions with their own servers, and makes calls in them.</summary>
internal sealed class BlueskySessions(QueryDb db, OAuthClient client, OAuthHttp http, SecretBox box, TimeProvider clock)
{
    private static readonly TimeSpan ImportLease = TimeSpan.FromMinutes(10);

    public Task<BlueskySession?> FindAsync(string member, CancellationToken cancellation) =>
        db.BlueskySessions.AsNoTracking().FirstOrDefaultAsync(session => session.Member == member, cancellation);

    /// <summary>Stores a new session in place of any earlier one, with its import due at once.</summary>
    public async Task StartAsync(Grant grant, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var earlier = await db.InTransactionAsync(
            async transaction =>
            {
                var stored = await LockAsync(transaction, grant.Did, cancellation);
                await OfMember(grant.Did).ExecuteDeleteAsync(cancellation);
                db.BlueskySessions.Add(new BlueskySession(grant.Did, Seal(grant), now, now, Problem: null));
                return stored;
            },
            cancellation);
        await RevokeAsync(earlier, cancellation);
    }

    /// <summary>Ends and deletes the member's session, unless it began after <paramref name="upTo"/>.</summary>
    public async Task EndAsync(string member, DateTimeOffset upTo, CancellationToken cancellation)
    {
        var stored = Open(await FindAsync(member, cancellation));
        if (await OfMember(member).Where(session => session.SignedInAt <= upTo).ExecuteDeleteAsync(cancellation) > 0)
        {
            await RevokeAsync(stored, cancellation);
        }
    }

    /// <summary>Tells the server that Weir needs a grant no more. If that fails, the grant expires by itself.</summary>
    public async Task RevokeAsync(Grant? grant, CancellationToken cancellation)
    {
        if (grant?.Server.Revoke is not { } endpoint)
        {
            return;
        }

        try
        {
            var form = new Dictionary<string, string> { ["token"] = grant.RefreshToken ?? grant.AccessToken };
            await client.PostAsync(endpoint, form, grant, cancellation);
        }
        catch (OAuthException)
        {
            // Weir has forgotten the grant's key, so nobody can use it.
        }
    }

    /// <summary>Calls a query as the member, after refreshing their token if that is due.</summary>
    public async Task<JsonElement> QueryAsync(string member, string methodAndQuery, CancellationToken cancellation)
    {
        var grant = await CurrentGrantAsync(member);
        var url = new Uri(grant.Pds, $"/xrpc/{methodAndQuery}");
        return await http.GetAsync(url, grant.AccessToken, client.AppView, grant.Key, cancellation);
    }

    /// <summary>Leases the import that has been due longest, and returns its session.</summary>
    public async Task<BlueskySession?> LeaseImportAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var members = await db.QueryAsync<string>(
            $"""
            UPDATE bluesky_sessions SET import_due_at = {now + ImportLease}
            WHERE member = (
                SELECT member FROM bluesky_sessions WHERE import_due_at <= {now}
                ORDER BY import_due_at LIMIT 1 FOR UPDATE SKIP LOCKED)
            RETURNING member
            """,
            cancellation);
        return members is [var member] ? await FindAsync(member, cancellation) : null;
    }

    /// <param name="failure">If it is final, the session has lapsed, and is not tried again.</param>
    public Task FinishImportAsync(
        BlueskySession leased, TimeSpan nextIn, OAuthException? failure, CancellationToken cancellation)
    {
        var hasLapsed = failure is { IsFinal: true };
        DateTimeOffset? dueAt = hasLapsed ? null : clock.GetUtcNow() + nextIn;
        var problem = failure?.Message;
        return OfMember(leased.Member).Where(session => session.SignedInAt == leased.SignedInAt).ExecuteUpdateAsync(
            set => set
                .SetProperty(session => session.ImportDueAt, dueAt)
                .SetProperty(session => session.Problem, problem)
                .SetProperty(session => session.SealedGrant, session => hasLapsed ? null : session.SealedGrant),
            cancellation);
    }

    /// <summary>
    /// A refresh token works once. So replicas take turns, and each reads the session again when its turn comes. This
    /// cannot be cancelled, because a refresh that was not stored would lose the session.
    /// </summary>
    private Task<Grant> CurrentGrantAsync(string member) => db.InTransactionAsync(
        async transaction =>
        {
            var grant = await LockAsync(transaction, member, CancellationToken.None);
            if (grant?.RefreshAt > clock.GetUtcNow())
            {
                return grant;
            }

            if (grant?.RefreshToken is not { } refreshToken)
            {
                throw new OAuthException("The session has ended.", isFinal: true);
            }

            var form = new Dictionary<string, string>
            {
                ["grant_type"] = "refresh_token",
                ["refresh_token"] = refreshToken,
            };
            var tokens = await client.PostAsync(grant.Server.Token, form, grant, CancellationToken.None);
            var refreshed = grant.WithTokens(tokens, clock.GetUtcNow());
            var sealedGrant = Seal(refreshed);
            await OfMember(member).ExecuteUpdateAsync(
                set => set.SetProperty(session => session.SealedGrant, sealedGrant));
            return refreshed;
        },
        CancellationToken.None);

    private async Task<Grant?> LockAsync(Transaction transaction, string member, CancellationToken cancellation)
    {
        await transaction.LockAsync($"session of {member}", cancellation);
        return Open(await FindAsync(member, cancellation));
    }

    private IQueryable<BlueskySession> OfMember(string member) =>
        db.BlueskySessions.Where(session => session.Member == member);

    private string Seal(Grant grant) => box.Seal(grant, $"grant of {grant.Did}");

    private Grant? Open(BlueskySession? session) =>
        box.Open<Grant>(session?.SealedGrant, $"grant of {session?.Member}");
}
