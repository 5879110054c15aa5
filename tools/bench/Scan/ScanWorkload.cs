using Weir.Contracts;
using Weir.Shared.Coordination;
using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;
using Weir.TestSupport;

namespace Weir.Bench.Scan;

/// <summary>
/// Makes the stream that the scan benchmarks read. It has the real network's mix of records, and one
/// frame in a hundred is from an account in the filter.
/// </summary>
internal sealed class ScanWorkload(Simulation simulation)
{
    public const int UsualFilterSize = 50_000;
    public const int BurstSize = 20_000;
    public const int MatchesInBurst = BurstSize / FramesPerMatch;

    private const int FramesPerMatch = 100;
    private const int InnerTierSize = 1000;

    private readonly Account[] _watched = simulation.Bluesky.CreateAccounts(MatchesInBurst);

    /// <summary>The frames that are sent again and again.</summary>
    public Burst Burst => field ??= simulation.Bluesky.OffStream(MakeBurst);

    /// <summary>Returns the DIDs that appear in the stream, followed by enough others to reach the size.</summary>
    public List<string> MakeFilter(int size)
    {
        var silent = Enumerable.Range(0, size - _watched.Length).Select(_ => Fresh.Did());
        return [.. _watched.Select(account => account.Did), .. silent];
    }

    /// <summary>
    /// Starts firehose-ingest. The accounts that match are in the filter's inner tier, so every one
    /// of their frames is parsed and published.
    /// </summary>
    public async Task<ServiceProcess> StartIngestAsync(
        TestEnvironment environment, int filterSize, bool compress, CancellationToken cancellation)
    {
        var entries = MakeFilter(filterSize)
            .Select((did, index) => new FilterEntry(did, index < InnerTierSize ? FilterTier.Inner : FilterTier.Outer));
        await new DidFilterStore(environment.Redis).ReplaceAsync([.. entries]);

        var settings = new Dictionary<string, string?>
        {
            ["Jetstream:Hosts:0"] = simulation.Jetstream.V2.AbsoluteUri,
            ["Jetstream:Compress"] = compress.ToString(),
            ["Bluesky:AppView"] = simulation.Url.AbsoluteUri,
            ["Bluesky:Plc"] = simulation.Url.AbsoluteUri,
        };
        return await ServiceProcess.StartAsync(environment, ServiceNames.FirehoseIngest, settings, cancellation);
    }

    /// <summary>Waits for the one client, and encodes the burst for it before anything is timed.</summary>
    public async Task PrepareAsync()
    {
        var burst = Burst;
        await Eventually.True(() => simulation.Jetstream.Subscribers.Count == 1);
        await simulation.Jetstream.SendAsync(burst, times: 0);
    }

    /// <summary>Writes one record: 70% are likes, 11% reposts, 8% replies, 3% posts and 8% follows.</summary>
    private static void WriteRandomRecord(Account account, List<RepoRecord> posts, Random random)
    {
        var post = posts[random.Next(posts.Count)];
        var text = string.Join(' ', Enumerable.Range(0, 20).Select(_ => $"{random.Next(99_999):x}"));
        switch (random.Next(100))
        {
            case < 70:
                account.Like(post);
                break;
            case < 81:
                account.Repost(post);
                break;
            case < 89:
                account.Reply(post, text);
                break;
            case < 92:
                var card = new LinkCard($"https://example.org/{random.Next()}", text[..40], text);
                account.Post(new PostDraft(text) { Card = card });
                break;
            default:
                account.Follow(post.Author);
                break;
        }
    }

    private Burst MakeBurst()
    {
        var random = new Random(1);
        var strangers = simulation.Bluesky.CreateAccounts(5000);
        List<RepoRecord> posts = [];
        foreach (var author in strangers.Take(200))
        {
            posts.Add(author.Share($"https://example.com/{random.Next()}"));
        }

        for (var index = 0; index < BurstSize; index++)
        {
            var isMatch = index % FramesPerMatch == 0;
            var account = isMatch ? _watched[index / FramesPerMatch] : strangers[random.Next(strangers.Length)];
            WriteRandomRecord(account, posts, random);
        }

        return new Burst([.. simulation.Bluesky.History.TakeLast(BurstSize)]);
    }
}
