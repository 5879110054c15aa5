using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

internal sealed class StatusCommand : ClientCommand
{
    public StatusCommand(Terminal terminal)
        : base("status", "Show the services, the stream and the queues. Fails if a service is not ready.", terminal) => Accept();

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var status = await api.Operations.GetStatusAsync(new GetStatusRequest(), cancellationToken: cancellation);
        Show(status, () =>
        {
            Terminal.Facts(status.Services.Select(service => (service.Name, service.Ready ? "ready" : $"NOT READY {service.Problem}")));
            Terminal.Line();
            Terminal.Facts([.. Facts(status.Ingest), .. Facts(status.Crawler), .. Facts(status)]);
        });

        if (status.Services.Where(service => !service.Ready).Select(service => service.Name).ToList() is [_, ..] unready)
        {
            throw new CommandException($"Not ready: {string.Join(", ", unready)}.");
        }
    }

    private static (string, string)[] Facts(IngestStatus? ingest) => ingest is null ? [] :
    [
        ("Jetstream", ingest.Connected ? $"connected to {ingest.Host}" : "NOT CONNECTED"),
        ("Last event", ingest.HasSecondsSinceLastEvent ? Words.Ago(TimeSpan.FromSeconds(ingest.SecondsSinceLastEvent)) : "none"),
        ("Cursor", ingest.CursorTime is null ? "" : $"{Words.Ago(ingest.CursorTime)}, at seq {ingest.CursorSeq}"),
        ("Filter", ingest.Everyone ? "everyone" : Words.Count(ingest.FilterSize, "account")),
        ("Backfill queue", Words.Count(ingest.BackfillQueueDepth, "account")),
        ("Look-up queue", Words.Count(ingest.LookUpQueueDepth, "post")),
    ];

    private static (string, string)[] Facts(CrawlerStatus? crawler) => crawler is null ? [] :
    [
        ("Members", Words.Number(crawler.Members)),
        ("Crawl queue", $"{Words.Count(crawler.CrawlQueueDepth, "account")}, {Words.Number(crawler.FailedAccounts)} failing"),
    ];

    private static (string, string)[] Facts(SystemStatus status) =>
    [
        ("Ranked", $"{Words.Count(status.Links, "link")}, {Words.Count(status.Shares, "share")}"),
        ("Queued", Messages(status, queue => queue.Depth)),
        ("Error queues", Messages(status, queue => queue.FailedMessages)),
        ("Database", Words.Megabytes(status.DatabaseMegabytes)),
        ("Last purge", Words.Ago(status.LastPurge?.StartedAt)),
    ];

    private static string Messages(SystemStatus status, Func<QueueStatus, int> count) => status.Queues.Count == 0
        ? "not measured"
        : string.Join(", ", status.Queues
            .Where(queue => count(queue) > 0)
            .OrderByDescending(count)
            .Select(queue => $"{Words.Number(count(queue))} in {queue.Name}")
            .DefaultIfEmpty("none"));
}
