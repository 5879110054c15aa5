using Microsoft.Extensions.Options;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>
/// Fetches the pages of the links that are due, stores their cards, and merges a link into the page that it leads to.
/// A link is claimed by moving its due time on, so one that is lost in a crash comes due again.
/// </summary>
internal sealed class PreviewWorker(
    QueryDb db, PageFetcher fetcher, LinkWriter links, IOptions<PreviewOptions> options, TimeProvider clock) : IWorker
{
    private const int LinksPerStep = 8;
    private const int MaxFailures = 3;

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
        return new Fetch(link, identity is null ? null : await fetcher.FetchAsync(identity, cancellation));
    }

    private async Task StoreAsync(ShareLock locked, Fetch[] fetches, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        List<FetchState> states = [];
        foreach (var fetch in fetches)
        {
            states.Add(NextState(fetch, now));
            if (fetch.Result is not { } result)
            {
                continue;
            }

            // Being fetched is no reason to keep a link, so the sighting carries the earliest time.
            var claim = CardClaim.FromPage(result.Preview?.Card ?? Card.Empty);
            var page = StoredLink.Of(result.Page, claim, seenAt: DateTimeOffset.UnixEpoch);
            var leadsElsewhere = page.Id != fetch.Link.Id;
            if (page.Claim is not null || leadsElsewhere)
            {
                await links.WriteAsync(locked, [page], cancellation);
            }

            if (leadsElsewhere)
            {
                await links.MergeAsync(locked, fetch.Link.Id, page.Id, cancellation);
                if (result.Outcome == FetchOutcome.Done)
                {
                    states.Add(new FetchState(page.Id, Failures: 0, DueAt: null));
                }
            }
        }

        await db.ExecuteAsync(
            $"""
            UPDATE links link
            SET preview_failures = state.failures, preview_due_at = state.due_at, is_fetched = state.due_at IS NULL
            FROM {BulkRows.Of(states)} AS state
            WHERE link.id = state.id
            """,
            cancellation);
    }

    private sealed record DueLink(LinkId Id, string Url, int Failures);

    /// <param name="Result">Null if the stored URL could not be read.</param>
    private sealed record Fetch(DueLink Link, FetchResult? Result);

    /// <param name="DueAt">When to try again, or null for never.</param>
    private sealed record FetchState(LinkId Id, int Failures, DateTimeOffset? DueAt);
}
