using System.Collections.Concurrent;
using System.Collections.Immutable;
using Grpc.Core;
using Weir.Contracts;
using Weir.Simulator.Bluesky;

namespace Weir.Faults;

/// <summary>Blocks accounts for one member, and keeps asking both replicas for that member's pages to see whether one shows.</summary>
internal sealed class BlockWatch(Replicas weir, Account member)
{
    private int _pagesRead;

    /// <summary>The blocks whose call has returned.</summary>
    public ImmutableList<Account> Blocked { get; private set; } = [];

    public ConcurrentQueue<string> Sightings { get; } = [];

    public int PagesRead => _pagesRead;

    public async Task BlockAsync(Account account)
    {
        await weir.CallAsync(calls => new RelationshipService.RelationshipServiceClient(calls)
            .WriteRelationshipAsync(new() { Kind = RelationshipKind.Blocked, From = member.Did, To = account.Did }));
        Blocked = Blocked.Add(account);
    }

    public async Task RunAsync(CancellationToken done)
    {
        try
        {
            await Task.WhenAll(weir.Sets.Select(set => WatchAsync(set[ServiceNames.QueryApi].Grpc, done)));
        }
        catch (OperationCanceledException) when (done.IsCancellationRequested)
        {
        }
    }

    private async Task WatchAsync(CallInvoker calls, CancellationToken done)
    {
        Func<Task<object>>[] pages =
        [
            async () => await new LinkService.LinkServiceClient(calls).ListTopLinksAsync(new() { Viewer = member.Did }),
            async () => await new FeedService.FeedServiceClient(calls).ListFeedAsync(new() { Viewer = member.Did, PageSize = 100 }),
            async () => await new RecommendationService.RecommendationServiceClient(calls)
                .ListRecommendationsAsync(new() { Viewer = member.Did }),
        ];
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(250));
        for (var turn = 0; await timer.WaitForNextTickAsync(done); turn++)
        {
            try
            {
                var (blocked, page) = (Blocked, await pages[turn % pages.Length]().WaitAsync(done));
                Interlocked.Increment(ref _pagesRead);
                foreach (var field in $"{page}".Split(", ").Where(field => blocked.Exists(account => field.Contains(account.Did))))
                {
                    Sightings.Enqueue($"A blocked account showed in a {page.GetType().Name}: {field}");
                }
            }
            catch (RpcException error) when (Replicas.IsPassing(error))
            {
                // A query that cannot load its exclusions fails, which shows nobody.
            }
        }
    }
}
