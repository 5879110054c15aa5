using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo;

/// <summary>
/// An invented network with a day of history and a live stream. What happens at a moment depends only on the seed and that
/// moment, so after a restart the same posts have the same URIs and a stored cursor still means what it meant.
/// </summary>
public sealed class DemoNetwork : IAsyncDisposable
{
    public const string MemberHandle = "demo.weir.test";

    /// <summary>The name, the password and an access token of the reader on the Mastodon server.</summary>
    public const string MastodonLogin = "demo";

    /// <summary>History has one moment in so many: a quick backfill, and a ranking that the live stream visibly moves.</summary>
    private const int HistoryStride = 24;

    private static readonly TimeSpan History = TimeSpan.FromHours(25);
    private static readonly TimeSpan Lookback = TimeSpan.FromHours(36);
    private static readonly DateTimeOffset Founded = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly TimeProvider _realClock;
    private readonly ScriptClock _clock = new();
    private Newsroom _newsroom = null!;
    private Chatter _chatter = null!;
    private Fediverse _fediverse = null!;
    private long _moment;

    private DemoNetwork(TimeProvider realClock) => _realClock = realClock;

    public Simulation Simulation { get; private set; } = null!;

    public static async Task<DemoNetwork> StartAsync(SimulationOptions options)
    {
        var demo = new DemoNetwork(options.Clock);
        demo.Simulation = await Simulation.StartAsync(
            options with { Clock = demo._clock }, simulation => demo.Populate(simulation, options.Seed));
        return demo;
    }

    /// <summary>Keeps the stream live until cancelled.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(Moments.Length / 4, _realClock);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            CatchUp();
            Simulation.Bluesky.Log.ForgetBefore(Atproto.ToMicroseconds(_clock.Now - Lookback));
        }
    }

    public ValueTask DisposeAsync() => Simulation.DisposeAsync();

    private void Populate(Simulation simulation, int seed)
    {
        _clock.Now = Founded;
        var people = simulation.Bluesky.OffStream(() => new Population(simulation.Bluesky, seed));
        _newsroom = new Newsroom(simulation.Web, simulation.Mastodon, people.Outlets, seed);
        _chatter = new Chatter(people, _newsroom, seed);
        _fediverse = new Fediverse(simulation.Mastodon, people, seed);

        // Start early enough that the first moments of history have the same stories to choose from in every run.
        var firstShare = Moments.At(_realClock.GetUtcNow() - History);
        for (_moment = firstShare - Newsroom.MomentsInView; _moment < firstShare; _moment++)
        {
            Play(chatter: false);
        }

        CatchUp();
    }

    /// <summary>Plays every moment up to now. After a start, or a laptop's sleep, most of them are history.</summary>
    private void CatchUp()
    {
        var now = Moments.At(_realClock.GetUtcNow());
        for (; _moment <= now; _moment++)
        {
            Play(chatter: now - _moment < HistoryStride || _moment % HistoryStride == 1);
        }
    }

    private void Play(bool chatter)
    {
        _clock.Now = Moments.TimeOf(_moment);
        _newsroom.Play(_moment);
        if (chatter)
        {
            _chatter.Play(_moment);
            _fediverse.Play(_moment, _newsroom);
        }
    }

    private sealed class ScriptClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
