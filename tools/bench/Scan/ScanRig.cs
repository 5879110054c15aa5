using Weir.Contracts;
using Weir.Shared.Coordination;
using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;
using Weir.TestSupport;

namespace Weir.Bench.Scan;

/// <summary>A stream with the real network's mix of records, of which one frame in a hundred is from an account in the filter.</summary>
internal sealed class ScanRig(Simulation simulation)
{
    public const int BurstSize = 20_000;
    public const int MatchesInBurst = BurstSize / 100;

    private const int InnerTier = 1000;

    private readonly Account[] _watched = simulation.Bluesky.CreateAccounts(MatchesInBurst);

    public Burst Burst => field ??= MakeBurst();

    public List<string> Filter(int size) =>
        [.. _watched.Select(account => account.Did), .. Enumerable.Range(_watched.Length, size - _watched.Length).Select(_ => Fresh.Did())];

    /// <summary>The accounts that match are in the inner tier, so every one of their frames is parsed and published.</summary>
    public async Task<ServiceProcess> StartIngestAsync(
        TestEnvironment environment, int filterSize, bool compress, CancellationToken cancellation)
    {
        await new DidFilterStore(environment.Redis).ReplaceAsync(
            [.. Filter(filterSize).Select((did, index) => new FilterEntry(did, index < InnerTier ? FilterTier.Inner : FilterTier.Outer))]);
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

    private Burst MakeBurst() => simulation.Bluesky.OffStream(() =>
    {
        var (dice, strangers) = (new Random(1), simulation.Bluesky.CreateAccounts(5000));
        var posts = strangers.Take(200).Select(author => author.Share($"https://example.com/{dice.Next()}")).ToList();
        for (var index = 0; index < BurstSize; index++)
        {
            var account = index % 100 == 0 ? _watched[index / 100] : strangers[dice.Next(strangers.Length)];
            var (post, text) =
                (posts[dice.Next(posts.Count)], string.Join(' ', Enumerable.Range(0, 20).Select(_ => $"{dice.Next(99_999):x}")));
            _ = dice.Next(100) switch
            {
                < 70 => account.Like(post),
                < 81 => account.Repost(post),
                < 89 => account.Reply(post, text),
                < 92 => account.Post(new PostDraft(text) { Card = new LinkCard($"https://example.org/{dice.Next()}", text[..40], text) }),
                _ => account.Follow(post.Author),
            };
        }

        return new Burst([.. simulation.Bluesky.History.TakeLast(BurstSize)]);
    });
}
