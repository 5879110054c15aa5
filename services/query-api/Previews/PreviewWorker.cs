using Microsoft.Extensions.Options;
using Weir.QueryApi.Shares;
using Weir.Shared.Links;

namespace Weir.QueryApi.Previews;

/// <summary>Fetches the pages that are due. A link is taken by pushing its due time back, so one lost in a crash comes due again.</summary>
internal sealed class PreviewWorker(
    QueryDb db, PageFetcher fetcher, LinkWriter links, IOptions<PreviewOptions> options, TimeProvider clock) : IWorker
{
    private const int LinksAtOnce = 8;
    private const int MaxFailures = 3;

    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(2);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var due = !options.Value.Enabled ? [] : await db.QueryAsync<Due>(
            $"""
            UPDATE links SET preview_due_at = {now + Lease}
            WHERE id = ANY(ARRAY(
                SELECT id FROM links WHERE preview_due_at <= {now} ORDER BY preview_due_at LIMIT {LinksAtOnce} FOR UPDATE SKIP LOCKED))
            RETURNING id, url, preview_failures AS failures
            """,
            cancellation);
        if (due.Count == 0)
        {
            return false;
        }

        using var span = Telemetry.Source.StartActivity("fetch previews");
        var results = await Task.WhenAll(
            due.Select(async link => LinkIdentity.Of(link.Url) is { } page ? await fetcher.FetchAsync(page, cancellation) : null));
        await db.ChangeSharesAsync(() => StoreAsync([.. due.Zip(results)], cancellation), cancellation);
        return true;
    }

    private async Task StoreAsync((Due Link, FetchResult? Result)[] fetched, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        List<(long Id, int Failures, DateTimeOffset? DueAt)> states = [];
        foreach (var (link, result) in fetched)
        {
            var failures = link.Failures + (result?.Outcome == FetchOutcome.Failed ? 1 : 0);
            states.Add((link.Id, failures, result?.Outcome switch
            {
                FetchOutcome.Postponed => now.AddSeconds(1 + (2 * Random.Shared.NextDouble())),
                FetchOutcome.Failed when failures < MaxFailures => now.AddMinutes(failures * failures),
                _ => null,
            }));

            var page = result is null ? null : LinkMention.Of(
                result.Page, result.Preview?.Title, result.Preview?.Description, result.Preview?.ImageUrl);
            if (page is not null && (page.Title is not null || page.Id != link.Id))
            {
                await links.NoteAsync([(page, null, LinkWriter.FromThePage, DateTimeOffset.UnixEpoch)], cancellation);
                if (page.Id != link.Id)
                {
                    await links.MergeAsync(link.Id, page.Id, cancellation);
                    states.AddRange(result?.Outcome == FetchOutcome.Done ? [(page.Id, 0, null)] : []);
                }
            }
        }

        await db.ExecuteAsync(
            $"""
            UPDATE links l SET preview_failures = s.failures, preview_due_at = s.due_at, is_fetched = s.due_at IS NULL
            FROM unnest({states.Column(s => s.Id)}, {states.Column(s => s.Failures)}, {states.Column(s => s.DueAt)})
                AS s (id, failures, due_at)
            WHERE l.id = s.id
            """,
            cancellation);
    }

    private sealed record Due(long Id, string Url, int Failures);
}
