using Microsoft.Extensions.Options;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>
/// Fetches the pages of the links that are due, stores what they say, and has the links revised in its light.
/// A link is claimed by moving its due time on, so one that is lost in a crash comes due again.
/// </summary>
internal sealed class PreviewWorker(
    QueryDb db,
    PageFetcher fetcher,
    BlueskyAddresses bluesky,
    LinkWriter links,
    LinkReviser reviser,
    IOptions<PreviewOptions> options,
    TimeProvider clock) : IWorker
{
    private const int LinksPerStep = 8;
    private const int MaxFailures = 3;
    private const int MaxAliasesRevised = 100;

    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(2);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var due = options.Value.Enabled ? await ClaimDueLinksAsync(cancellation) : [];
        if (due.Count == 0)
        {
            return false;
        }

        using var span = Telemetry.Source.StartActivity("fetch previews");
        var fetches = await Task.WhenAll(due.Select(link => FetchAsync(link, cancellation)));
        await ShareLock.RunAsync(db, locked => StoreAsync(locked, fetches, cancellation), cancellation);
        return true;
    }

    private static FetchState NextState(Fetch fetch, DateTimeOffset now)
    {
        var outcome = fetch.Result?.Outcome ?? FetchOutcome.Done;
        var failures = fetch.Link.Failures + (outcome == FetchOutcome.Failed ? 1 : 0);
        DateTimeOffset? dueAt = outcome switch
        {
            FetchOutcome.Postponed => now.AddSeconds(1 + (2 * Random.Shared.NextDouble())),
            FetchOutcome.Failed when failures < MaxFailures => now.AddMinutes(failures * failures),
            _ => null,
        };
        return new FetchState(fetch.Link.Id, failures, dueAt);
    }

    private static StoredPage PageOf(LinkIdentity link, FetchResult result) => StoredPage.Of(
        link,
        result.Page,
        result.Preview?.Card ?? Card.Empty,
        result.Preview?.Byline ?? Byline.Empty,
        result.Preview?.IsArticle ?? false);

    private Task<List<DueLink>> ClaimDueLinksAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        return db.QueryAsync<DueLink>(
            SqlText.PreferIndexes($"""
                UPDATE links SET preview_due_at = {now + Lease}
                WHERE id = ANY(ARRAY(
                    SELECT id FROM links WHERE preview_due_at <= {now}
                    ORDER BY preview_due_at LIMIT {LinksPerStep} FOR UPDATE SKIP LOCKED))
                RETURNING id, url, preview_failures AS failures
                """),
            cancellation);
    }

    private async Task<Fetch> FetchAsync(DueLink link, CancellationToken cancellation)
    {
        var identity = LinkIdentity.Of(link.Url);
        if (identity is null)
        {
            return new Fetch(link, From: null, Result: null);
        }

        var result = await bluesky.ResolveAsync(identity, cancellation)
            ?? await fetcher.FetchAsync(identity, cancellation);
        return new Fetch(link, identity, result);
    }

    private async Task StoreAsync(ShareLock locked, Fetch[] fetches, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var states = fetches.Select(fetch => NextState(fetch, now)).ToList();
        List<StoredLink> targets = [];
        List<StoredPage> pages = [];
        foreach (var fetch in fetches)
        {
            if (fetch is not { From: { } from, Result: { } result })
            {
                continue;
            }

            var leadsElsewhere = result.Page.CanonicalUrl != from.CanonicalUrl;
            if (leadsElsewhere || result.Preview is not null)
            {
                pages.Add(PageOf(from, result));
            }

            if (leadsElsewhere)
            {
                // Being fetched is no reason to keep a link, so the sighting carries the earliest time.
                targets.Add(StoredLink.Of(result.Page, seenAt: DateTimeOffset.UnixEpoch));
            }

            if (leadsElsewhere && result.Outcome == FetchOutcome.Done)
            {
                pages.Add(PageOf(result.Page, result));
                states.Add(new FetchState(LinkId.Of(result.Page), Failures: 0, DueAt: null));
            }
        }

        await links.WriteAsync(locked, targets, cancellation);
        await db.ExecuteAsync(
            $"""
            UPDATE links link
            SET preview_failures = state.failures, preview_due_at = state.due_at, is_fetched = state.due_at IS NULL
            FROM {BulkRows.Of(states)} AS state
            WHERE link.id = state.id
            """,
            cancellation);
        var crowded = await StoredPages.AddAsync(locked, pages, cancellation);

        // A link that was merged for having the same title may be told apart now that this page has been read.
        LinkId[] read = [.. pages.Select(page => page.LinkId)];
        var aliases = await db.QueryAsync<LinkId>(
            $"SELECT id FROM links WHERE leads_to = ANY({read}) AND bare_id IS NOT NULL LIMIT {MaxAliasesRevised}",
            cancellation);
        await reviser.ReviseAsync(locked, [.. read, .. crowded, .. aliases], [], cancellation);
    }

    private sealed record DueLink(LinkId Id, string Url, int Failures);

    /// <param name="From">Null, as the result is, if the stored URL could not be read.</param>
    private sealed record Fetch(DueLink Link, LinkIdentity? From, FetchResult? Result);

    /// <param name="DueAt">When to try again, or null for never.</param>
    private sealed record FetchState(LinkId Id, int Failures, DateTimeOffset? DueAt);
}
