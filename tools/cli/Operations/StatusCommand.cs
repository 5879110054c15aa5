using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

/// <summary>
/// <c>weir status</c> prints the state of the services, the stream and the queues. It fails if
/// a service is not ready.
/// </summary>
internal sealed class StatusCommand : ClientCommand
{
    public StatusCommand(Terminal terminal)
        : base("status", "Show the services, the stream and the queues. Fails if a service is not ready.", terminal)
    {
        AddInputs();
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var status = await api.Operations.GetStatusAsync(new GetStatusRequest(), cancellationToken: cancellation);
        PrintReply(status, () => PrintStatus(status));

        var notReady = status.Services.Where(service => !service.Ready).Select(service => service.Name).ToList();
        if (notReady.Count > 0)
        {
            throw new CommandException($"Not ready: {string.Join(", ", notReady)}.");
        }
    }

    private void PrintStatus(SystemStatus status)
    {
        Terminal.Fields([.. status.Services.Select(service => (service.Name, Readiness(service)))]);
        Terminal.Line();

        // A service that did not answer has no section in the reply.
        var fields = new List<(string Name, string? Value)>();
        if (status.Ingest is not null)
        {
            fields.AddRange(IngestFields(status.Ingest));
        }

        if (status.Crawler is not null)
        {
            fields.AddRange(CrawlerFields(status.Crawler));
        }

        if (status.Proxy is not null)
        {
            fields.AddRange(ProxyFields(status.Proxy));
        }

        fields.AddRange(SystemFields(status));
        Terminal.Fields(fields);
    }

    private static string Readiness(ServiceStatus service) => service.Ready ? "ready" : $"NOT READY {service.Problem}";

    private static IEnumerable<(string Name, string? Value)> IngestFields(IngestStatus ingest)
    {
        yield return ("Jetstream", ingest.Connected ? $"connected to {ingest.Host}" : "NOT CONNECTED");

        var sinceLastEvent = TimeSpan.FromSeconds(ingest.SecondsSinceLastEvent);
        yield return ("Last event", ingest.HasSecondsSinceLastEvent ? Format.Ago(sinceLastEvent) : "none");
        if (ingest.CursorTime is not null)
        {
            yield return ("Cursor", $"{Format.Ago(ingest.CursorTime)}, at seq {ingest.CursorSeq}");
        }

        yield return ("Filter", ingest.Everyone ? "everyone" : Format.Count(ingest.FilterSize, "account"));
        yield return ("Backfill queue", Format.Count(ingest.BackfillQueueDepth, "account"));
        yield return ("Look-up queue", Format.Count(ingest.LookUpQueueDepth, "post"));
    }

    private static IEnumerable<(string Name, string? Value)> CrawlerFields(CrawlerStatus crawler)
    {
        var queued = Format.Count(crawler.CrawlQueueDepth, "account");
        yield return ("Members", Format.Number(crawler.Members));
        yield return ("Crawl queue", $"{queued}, {Format.Number(crawler.FailedAccounts)} failing");
    }

    private static IEnumerable<(string Name, string? Value)> ProxyFields(ProxyStatus proxy)
    {
        if (proxy.Servers.Count == 0)
        {
            yield return ("Mastodon", "no server. To use the proxy, set Mastodon__Upstream");
            yield break;
        }

        yield return ("Mastodon", string.Join(", ", proxy.Servers));
        yield return ("Repeats hidden", $"{Format.Number(proxy.RepeatsHiddenThisWeek)} this week");
    }

    private static IEnumerable<(string Name, string? Value)> SystemFields(SystemStatus status)
    {
        yield return ("Ranked", $"{Format.Count(status.Links, "link")}, {Format.Count(status.Shares, "share")}");
        yield return ("Queued", MessagesByQueue(status, queue => queue.Depth));
        yield return ("Error queues", MessagesByQueue(status, queue => queue.FailedMessages));
        yield return ("Database", Format.Megabytes(status.DatabaseMegabytes));
        yield return ("Last purge", Format.Ago(status.LastPurge?.StartedAt));
    }

    private static string MessagesByQueue(SystemStatus status, Func<QueueStatus, int> count)
    {
        if (status.Queues.Count == 0)
        {
            return "not measured";
        }

        var queues = status.Queues
            .Where(queue => count(queue) > 0)
            .OrderByDescending(count)
            .Select(queue => $"{Format.Number(count(queue))} in {queue.Name}");
        return string.Join(", ", queues.DefaultIfEmpty("none"));
    }
}
