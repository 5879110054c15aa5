using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>
/// Stores and reads profiles. Rows are written in the order of their ids, so that two crawled pages cannot
/// deadlock.
/// </summary>
internal sealed class ProfileStore(
    CrawlerDb db, WorkSignal<ProfileFetcher> fetcher, IOptions<CrawlOptions> options, TimeProvider clock)
{
    /// <summary>A declaration read from the PDS is dated long ago, so that any from the stream wins.</summary>
    public static readonly DateTimeOffset PdsDeclarationTime = DateTimeOffset.UnixEpoch;

    private static readonly TimeSpan Freshness = TimeSpan.FromDays(1);

    /// <summary>Stores what the AppView said, and announces the labels that changed. </summary>
    public async Task StoreAsync(
        Transaction transaction, IEnumerable<ProfileView> views, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var accounts = views.DistinctBy(view => view.Did).Select(view => new
        {
            Id = AccountId.Of(view.Did),
            view.Did,
            view.Handle,
            view.DisplayName,
            view.AvatarUrl,
            view.Labelled,
        });
        var rows = BulkRows.Of(accounts.OrderBy(account => account.Id));
        var relabelled = await db.QueryAsync<Visibility>(
            SqlText.PreferIndexes($"""
            WITH stored AS (
                INSERT INTO accounts AS a ({rows.Columns}, profile_read_at)
                SELECT *, {now} FROM {rows} AS incoming
                ON CONFLICT (id) DO UPDATE SET
                    handle = CASE WHEN a.renamed_at > {now - options.Value.AppViewLag}
                        THEN a.handle ELSE excluded.handle END,
                    display_name = excluded.display_name, avatar_url = excluded.avatar_url,
                    labelled = excluded.labelled, profile_read_at = excluded.profile_read_at
                WHERE a.profile_read_at IS NULL OR a.profile_read_at < {now - Freshness}
                    OR (a.handle, a.display_name, a.avatar_url, a.labelled)
                        IS DISTINCT FROM
                        (excluded.handle, excluded.display_name, excluded.avatar_url, excluded.labelled)
                RETURNING id, did, labelled, hide_from_recommendations)
            SELECT did, labelled, hide_from_recommendations, nextval('versions') AS version FROM stored
            WHERE labelled <> coalesce((SELECT labelled FROM accounts old WHERE old.id = stored.id), 0)
            """),
            cancellation);
        foreach (var account in relabelled)
        {
            Announce(transaction, account);
        }
    }

    /// <summary>Records whether an account wants to be recommended, unless a later declaration is stored. </summary>
    public async Task DeclareAsync(
        Transaction transaction,
        string did,
        bool hideFromRecommendations,
        DateTimeOffset at,
        CancellationToken cancellation)
    {
        var declared = await db.QueryAsync<Visibility>(
            $"""
            INSERT INTO accounts AS a (id, did, hide_from_recommendations, declared_at)
            VALUES ({AccountId.Of(did)}, {did}, {hideFromRecommendations}, {at})
            ON CONFLICT (id) DO UPDATE
                SET hide_from_recommendations = excluded.hide_from_recommendations, declared_at = excluded.declared_at,
                declaration_due_at = NULL
            WHERE a.declared_at IS NULL OR a.declared_at < excluded.declared_at
            RETURNING did, labelled, hide_from_recommendations, nextval('versions') AS version
            """,
            cancellation);

        // The other services assume that an account is not hidden, so a first read that agrees needs no event.
        var isAlreadyAssumed = !hideFromRecommendations && at == PdsDeclarationTime;
        if (declared.Count > 0 && !isAlreadyAssumed)
        {
            Announce(transaction, declared[0]);
        }
    }

    /// <summary>Makes sure that an account has a row, since a list holds only its id.</summary>
    public async Task EnsureStoredAsync(
        Transaction transaction, string did, bool fetchProfile, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        await db.ExecuteAsync(
            $"""
            INSERT INTO accounts (id, did, changed_at, profile_due_at)
            VALUES ({AccountId.Of(did)}, {did}, {now}, CASE WHEN {fetchProfile} THEN {now} END)
            ON CONFLICT DO NOTHING
            """,
            cancellation);
        transaction.SignalAfterCommit(fetcher);
    }

    /// <summary>Has the accounts' profiles fetched.</summary>
    private async Task QueueFetchAsync(IEnumerable<string> dids, CancellationToken cancellation)
    {
        var wanted = AccountRows.Of(dids);
        if (wanted.Count > 0)
        {
            await db.ExecuteAsync(
                $"""
                INSERT INTO accounts AS a (id, did, profile_due_at)
                SELECT *, {clock.GetUtcNow()} FROM {wanted} AS incoming
                ON CONFLICT (id) DO UPDATE SET profile_due_at = excluded.profile_due_at WHERE a.profile_due_at IS NULL
                """,
                cancellation);
            fetcher.Set();
        }
    }

    /// <summary>Returns the stored profiles in the order asked, and queues missing or old ones for fetching.</summary>
    public async Task<IReadOnlyList<Profile>> GetAsync(IReadOnlyList<string> dids, CancellationToken cancellation)
    {
        var ids = dids.Select(AccountId.Of).ToArray();
        var stored = await db.QueryByIndexAsync<Account>($"SELECT * FROM accounts WHERE id = ANY({ids})", cancellation);
        var known = stored.ToDictionary(account => account.Did);
        var oldest = clock.GetUtcNow() - Freshness;
        var freshOrQueued = stored.Where(account => account.ProfileReadAt > oldest || account.ProfileDueAt is not null);
        await QueueFetchAsync(dids.Except(freshOrQueued.Select(account => account.Did)), cancellation);
        var undeclared = known.Values
            .Where(a => a is { DeclaredAt: null, DeclarationDueAt: null } && Syntax.IsOnBluesky(a.Did))
            .Select(a => a.Id)
            .ToArray();
        if (undeclared.Length > 0)
        {
            await db.ExecuteAsync(
                SqlText.PreferIndexes($"""
                UPDATE accounts SET declaration_due_at = {clock.GetUtcNow()}
                WHERE id IN (SELECT id FROM accounts WHERE id = ANY({undeclared}) FOR UPDATE SKIP LOCKED)
                """),
                cancellation);
        }

        return [.. dids.Select(did => known.GetValueOrDefault(did)?.ToProfile() ?? new Profile { Did = did })];
    }

    private static void Announce(Transaction transaction, Visibility account)
    {
        var declared = account.HideFromRecommendations ? Restrictions.FollowersOnly : Restrictions.None;
        transaction.Publish(new VisibilityChanged(account.Did, account.Labelled | declared, account.Version));
    }

    private sealed record Visibility(string Did, Restrictions Labelled, bool HideFromRecommendations, long Version);
}
