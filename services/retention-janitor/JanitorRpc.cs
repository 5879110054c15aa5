using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.RetentionJanitor.Purges;
using Weir.RetentionJanitor.Queues;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.RetentionJanitor;

internal sealed class JanitorRpc(JanitorDb db, PurgeRuns runs, Levels levels, ErrorQueues errors) : JanitorService.JanitorServiceBase
{
    private const string AllRuns = "purge runs";

    public override async Task<PurgeRun> StartPurge(StartPurgeRequest request, ServerCallContext context) =>
        Describe(await db.ChangeRunsAsync(
            () => Task.FromResult(runs.Start(request.DryRun, includesSeenPosts: true)), context.CancellationToken));

    public override async Task<PurgeRun> GetPurgeRun(GetPurgeRunRequest request, ServerCallContext context)
    {
        var id = Guid.TryParse(request.Id, out var parsed) ? parsed : throw RpcErrors.Invalid("id", "It is not a purge run's id.");
        var run = await db.PurgeRuns.AsNoTracking().Include(r => r.Reports).FirstOrDefaultAsync(r => r.Id == id, context.CancellationToken);
        return Describe(run ?? throw RpcErrors.NotFound("There is no such purge run. Runs are kept for 7 days."));
    }

    public override async Task<ListPurgeRunsResponse> ListPurgeRuns(ListPurgeRunsRequest request, ServerCallContext context)
    {
        var size = Paging.Size(request.PageSize);
        var before = Paging.Time(Paging.Place(request.PageToken, AllRuns, 1)?[0] ?? long.MaxValue);
        var found = await db.PurgeRuns.AsNoTracking().Include(run => run.Reports).Where(run => run.StartedAt < before)
            .OrderByDescending(run => run.StartedAt).Take(size + 1).ToListAsync(context.CancellationToken);
        return new ListPurgeRunsResponse
        {
            PurgeRuns = { found.Take(size).Select(Describe) },
            NextPageToken = found.Count > size ? Paging.Token(AllRuns, found[size - 1].StartedAt.UtcTicks) : "",
        };
    }

    public override Task<ListQueuesResponse> ListQueues(ListQueuesRequest request, ServerCallContext context) =>
        Task.FromResult(new ListQueuesResponse { Queues = { levels.Queues } });

    public override Task<ListFailedMessagesResponse> ListFailedMessages(ListFailedMessagesRequest request, ServerCallContext context) =>
        errors.ListAsync(request.Queue, Paging.Size(request.Limit, "limit"), context.CancellationToken);

    public override Task<ReplayFailedMessagesResponse> ReplayFailedMessages(
        ReplayFailedMessagesRequest request, ServerCallContext context) => errors.ReplayAsync(request.Queue, context.CancellationToken);

    private static PurgeRun Describe(Run run) => new()
    {
        Id = run.Id.ToString(),
        DryRun = run.IsDryRun,
        StartedAt = run.StartedAt.ToTimestamp(),
        FinishedAt = run.FinishedAt?.ToTimestamp(),
        Cutoff = run.Cutoff.ToTimestamp(),
        Reports =
        {
            run.Reports.OrderBy(report => report.Owner, StringComparer.Ordinal).Select(report => new PurgeReport
            {
                Owner = report.Owner,
                Finished = report.IsFinished,
                Attempts = report.Attempts,
                Removed = { report.Tables.Zip(report.Rows.Select(int.CreateSaturating)).ToDictionary() },
                SchemaMegabytes = report.SchemaBytes / 1e6,
            }),
        },
    };
}
