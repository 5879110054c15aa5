using Npgsql;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.TestSupport;

namespace Weir.Bench.Feeds;

/// <summary>
/// Loads the feed-page benchmark's five million entries over the bus. Every viewer follows all the
/// large accounts, and enough small ones to have 1,000 entries.
/// </summary>
internal sealed class FeedPageData(WeirStack stack, NpgsqlDataSource database, CancellationToken cancellation)
{
    private const int Viewers = 5000;
    private const int LargeAccounts = 50;
    private const int SmallAccounts = 950;
    private const int SmallFollowsEach = 50;
    private const int PostsEach = 20;
    private const int EntriesEach = 1000;

    private static readonly TimeSpan StepTimeout = TimeSpan.FromMinutes(30);

    private readonly Random _random = new(1);
    private readonly string[] _viewers = FeedEvents.Accounts(Viewers);
    private readonly string[] _largeAccounts = FeedEvents.Accounts(LargeAccounts);
    private readonly string[] _smallAccounts = FeedEvents.Accounts(SmallAccounts);

    /// <summary>The one viewer who follows every account, and whose feed is measured.</summary>
    private string MeasuredViewer => _viewers[0];

    /// <returns>The DID of the viewer who follows every account.</returns>
    public async Task<string> LoadAsync()
    {
        await using var bus = await BusProbe.StartAsync(stack.Servers.RabbitMqAt(), record: false);

        var follows = MakeFollows();
        Report.Progress($"Storing {follows.Count:N0} follows...");
        await PublishAsync(bus, follows);
        await WaitForRowsAsync("activity_fanout.follows", follows.Count);

        Report.Progress("Fanning out 5 million entries...");
        var posts = MakePosts();
        await PublishAsync(bus, posts);
        await WaitForRowsAsync("query_api.posts", posts.Count);
        await WaitForRowsAsync("activity_fanout.activities", posts.Count);
        await WaitForRowsAsync("activity_fanout.fanout_jobs", 0);
        await WaitForRowsAsync($"activity_fanout.entries WHERE viewer_id = {NameId.Of(MeasuredViewer)}", EntriesEach);

        await database.ScalarAsync("VACUUM ANALYZE", cancellation);
        await database.ScalarAsync("CHECKPOINT", cancellation);
        return MeasuredViewer;
    }

    private static async Task PublishAsync(BusProbe bus, IReadOnlyList<BusEvent> events)
    {
        foreach (var batch in events.Chunk(5000))
        {
            await bus.PublishAsync(batch);
        }
    }

    private List<FollowChanged> MakeFollows()
    {
        List<FollowChanged> follows = [];
        foreach (var viewer in _viewers)
        {
            var small = viewer == MeasuredViewer ? _smallAccounts : Shuffled(_smallAccounts).Take(SmallFollowsEach);
            follows.AddRange(_largeAccounts.Concat(small).Select(account => FeedEvents.Follow(viewer, account)));
        }

        return follows;
    }

    /// <summary>The posts come a second apart, from a day ago, with their authors in random order.</summary>
    private List<PostCreated> MakePosts()
    {
        var start = DateTimeOffset.UtcNow.AddDays(-1);
        var everyAccount = _largeAccounts.Concat(_smallAccounts);
        var authors = Shuffled(Enumerable.Repeat(everyAccount, PostsEach).SelectMany(accounts => accounts));
        return [.. authors.Select((author, index) => FeedEvents.Post(author, start.AddSeconds(index)))];
    }

    private IEnumerable<string> Shuffled(IEnumerable<string> accounts) => accounts.OrderBy(_ => _random.Next());

    /// <param name="source">A table, which may be followed by a <c>WHERE</c> clause.</param>
    private async Task WaitForRowsAsync(string source, long count)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(StepTimeout);
        while (await database.NumberAsync($"SELECT count(*) FROM {source}", timeout.Token) != count)
        {
            await Task.Delay(1000, timeout.Token);
        }
    }
}
