using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Accounts;

/// <summary>The stored profiles. Rows are written in the order of their ids, so that two crawled pages cannot deadlock.</summary>
internal sealed class Profiles(CrawlerDb db, WorkSignal<ProfileFetcher> fetcher, IOptions<CrawlOptions> options, TimeProvider clock)
{
    /// <summary>The time of a declaration that was read from the PDS: long ago, so that anything the stream tells outranks it.</summary>
    public static readonly DateTimeOffset FromThePds = DateTimeOffset.UnixEpoch;

    private static readonly TimeSpan Freshness = TimeSpan.FromDays(1);

    /// <summary>Stores what the AppView said, and announces the labels that changed. Needs a transaction.</summary>
    public async Task StoreAsync(IEnumerable<ProfileView> views, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var rows = views.DistinctBy(view => view.Did).OrderBy(view => NameId.Of(view.Did)).ToList();
        var relabelled = await db.QueryAsync<Visibility>(
            $"""
            WITH stored AS (
                INSERT INTO accounts AS a (id, did, handle, display_name, avatar_url, labelled, profile_read_at)
                SELECT *, {now} FROM unnest({rows.Column(v => NameId.Of(v.Did))}, {rows.Column(v => v.Did)}, {rows.Column(v => v.Handle)},
                    {rows.Column(v => v.DisplayName)}, {rows.Column(v => v.AvatarUrl)}, {rows.Column(v => (int)v.Labelled)})
                ON CONFLICT (id) DO UPDATE SET
                    handle = CASE WHEN a.renamed_at > {now - options.Value.AppViewLag} THEN a.handle ELSE excluded.handle END,
                    display_name = excluded.display_name, avatar_url = excluded.avatar_url, labelled = excluded.labelled,
                    profile_read_at = excluded.profile_read_at
                WHERE a.profile_read_at IS NULL OR a.profile_read_at < {now - Freshness}
                    OR (a.handle, a.display_name, a.avatar_url, a.labelled)
                        IS DISTINCT FROM (excluded.handle, excluded.display_name, excluded.avatar_url, excluded.labelled)
                RETURNING id, did, labelled, hide_from_recommendations)
            SELECT did, labelled, hide_from_recommendations, nextval('versions') AS version FROM stored
            WHERE labelled <> coalesce((SELECT labelled FROM accounts old WHERE old.id = stored.id), 0)
            """,
            cancellation);
        relabelled.ForEach(Announce);
    }

    /// <summary>Records whether an account wants to be recommended, unless a later word on that is stored. Needs a transaction.</summary>
    public async Task DeclareAsync(string did, bool hideFromRecommendations, DateTimeOffset at, CancellationToken cancellation)
    {
        var declared = await db.QueryAsync<Visibility>(
            $"""
            INSERT INTO accounts AS a (id, did, hide_from_recommendations, declared_at)
            VALUES ({NameId.Of(did)}, {did}, {hideFromRecommendations}, {at})
            ON CONFLICT (id) DO UPDATE
                SET hide_from_recommendations = excluded.hide_from_recommendations, declared_at = excluded.declared_at,
                declaration_due_at = NULL
            WHERE a.declared_at IS NULL OR a.declared_at < excluded.declared_at
            RETURNING did, labelled, hide_from_recommendations, nextval('versions') AS version
            """,
            cancellation);

        // What was read from the PDS is the first word on the matter, and "no" is what the other services assume.
        declared.FindAll(_ => hideFromRecommendations || at != FromThePds).ForEach(Announce);
    }

    /// <summary>Makes sure that an account has a row, since a list holds only its id.</summary>
    public async Task IntroduceAsync(string did, bool fetch, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        await db.ExecuteAsync(
            $"""
            INSERT INTO accounts (id, did, changed_at, profile_due_at)
            VALUES ({NameId.Of(did)}, {did}, {now}, CASE WHEN {fetch} THEN {now} END)
            ON CONFLICT DO NOTHING
            """,
            cancellation);
        db.RingAfterCommit(fetcher);
    }

    /// <summary>Has the accounts' profiles fetched.</summary>
    private async Task WantAsync(IEnumerable<string> dids, CancellationToken cancellation)
    {
        var wanted = dids.Where(Syntax.IsOnBluesky).Distinct().OrderBy(NameId.Of).ToArray();
        if (wanted.Length > 0)
        {
            await db.ExecuteAsync(
                $"""
                INSERT INTO accounts AS a (id, did, profile_due_at)
                SELECT *, {clock.GetUtcNow()} FROM unnest({wanted.Column(NameId.Of)}, {wanted})
                ON CONFLICT (id) DO UPDATE SET profile_due_at = excluded.profile_due_at WHERE a.profile_due_at IS NULL
                """,
                cancellation);
            fetcher.Set();
        }
    }

    /// <summary>What is stored, in the order asked. Those that are missing or old are fetched for next time.</summary>
    public async Task<IReadOnlyList<Profile>> GetAsync(IReadOnlyList<string> dids, CancellationToken cancellation)
    {
        var ids = dids.Column(NameId.Of);
        var known = await db.Accounts.Where(account => ids.Contains(account.Id)).AsNoTracking().ToDictionaryAsync(a => a.Did, cancellation);
        var oldest = clock.GetUtcNow() - Freshness;
        await WantAsync(
            dids.Where(did => !known.TryGetValue(did, out var a) || (a.ProfileDueAt is null && !(a.ProfileReadAt > oldest))), cancellation);
        var undeclared = known.Values
            .Where(a => a is { DeclaredAt: null, DeclarationDueAt: null } && Syntax.IsOnBluesky(a.Did))
            .Column(a => a.Id);
        if (undeclared.Length > 0)
        {
            await db.ExecuteAsync(
                $"""
                UPDATE accounts SET declaration_due_at = {clock.GetUtcNow()}
                WHERE id IN (SELECT id FROM accounts WHERE id = ANY({undeclared}) FOR UPDATE SKIP LOCKED)
                """,
                cancellation);
        }

        return [.. dids.Select(did => known.GetValueOrDefault(did)?.ToProfile() ?? new Profile { Did = did })];
    }

    private void Announce(Visibility account) => db.Enqueue(new VisibilityChanged(
        account.Did,
        account.Labelled | (account.HideFromRecommendations ? Restrictions.FollowersOnly : Restrictions.None),
        account.Version));

    private sealed record Visibility(string Did, Restrictions Labelled, bool HideFromRecommendations, long Version);
}
