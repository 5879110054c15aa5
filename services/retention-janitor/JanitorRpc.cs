using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.RetentionJanitor.Purges;
using Weir.RetentionJanitor.Queues;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.RetentionJanitor;

/// <summary>The operator's calls about purges, queues and failed messages, which query-api passes on.</summary>
internal sealed class JanitorRpc(JanitorDb db, PurgeRuns runs, UsageGauges usage, ErrorQueues errors)
    : JanitorService.JanitorServiceBase
{
    private const string QueryKey = "purge runs";

    private IQueryable<Run> RunsWithReports => db.PurgeRuns.AsNoTracking().Include(run => run.Reports);

    public override async Task<PurgeRun> StartPurge(StartPurgeRequest request, ServerCallContext context)
    {
        // A new run touches no stored row, so it needs no lock.
        var run = await db.InTransactionAsync(
            transaction => Task.FromResult(runs.Start(transaction, request.DryRun, includesSeenPosts: true)),
            context.CancellationToken);
        return ToMessage(run);
    }

    public override async Task<PurgeRun> GetPurgeRun(GetPurgeRunRequest request, ServerCallContext context)
    {
        if (!Guid.TryParse(request.Id, out var id))
        {
            throw RpcErrors.Invalid("id", "It is not a purge run's id.");
        }

        var found = await RunsWithReports.FirstOrDefaultAsync(run => run.Id == id, context.CancellationToken)
            ?? throw RpcErrors.NotFound("There is no such purge run. Runs are kept for 7 days.");
        return ToMessage(found);
    }

    public override async Task<ListPurgeRunsResponse> ListPurgeRuns(
        ListPurgeRunsRequest request, ServerCallContext context)
    {
        var size = Paging.Size(request.PageSize);
        var before = Paging.Time(
            Paging.ReadToken<Cursor>(request.PageToken, QueryKey)?.StartedAtTicks ?? long.MaxValue);
        var found = await RunsWithReports
            .Where(run => run.StartedAt < before)
            .OrderByDescending(run => run.StartedAt)
            .Take(size + 1)
            .ToListAsync(context.CancellationToken);

        var response = new ListPurgeRunsResponse { PurgeRuns = { found.Take(size).Select(ToMessage) } };
        if (found.Count > size)
        {
            response.NextPageToken = Paging.WriteToken(QueryKey, new Cursor(found[size - 1].StartedAt.UtcTicks));
        }

        return response;
    }

    public override Task<ListQueuesResponse> ListQueues(ListQueuesRequest request, ServerCallContext context) =>
        Task.FromResult(new ListQueuesResponse { Queues = { usage.Queues } });

    public override Task<ListFailedMessagesResponse> ListFailedMessages(
        ListFailedMessagesRequest request, ServerCallContext context) =>
        errors.ListAsync(request.Queue, Paging.Size(request.Limit, "limit"), context.CancellationToken);

    public override Task<ReplayFailedMessagesResponse> ReplayFailedMessages(
        ReplayFailedMessagesRequest request, ServerCallContext context) =>
        errors.ReplayAsync(request.Queue, context.CancellationToken);

    private static PurgeRun ToMessage(Run run) => new()
    {
        Id = run.Id.ToString(),
        DryRun = run.IsDryRun,
        StartedAt = run.StartedAt.ToTimestamp(),
        FinishedAt = run.FinishedAt?.ToTimestamp(),
        Cutoff = run.Cutoff.ToTimestamp(),
        Reports = { run.Reports.OrderBy(report => report.Owner, StringComparer.Ordinal).Select(ToMessage) },
    };

    private static PurgeReport ToMessage(Report report) => new()
    {
        Owner = report.Owner,
        Finished = report.IsFinished,
        Attempts = report.Attempts,
        Removed =
            { report.RemovedByTable().ToDictionary(table => table.Key, table => int.CreateSaturating(table.Value)) },
        SchemaMegabytes = report.SchemaBytes / 1e6,
    };

    private readonly record struct Cursor(long StartedAtTicks);
}
