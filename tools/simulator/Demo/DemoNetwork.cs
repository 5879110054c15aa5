using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo;

/// <summary>
/// An invented network with a day of history and a live stream. What happens at a given time
/// depends only on the seed and that time. So after a restart the same posts have the same
/// URIs, and a stored cursor is still valid.
/// </summary>
public sealed class DemoNetwork : IAsyncDisposable
{
    public const string MemberHandle = "demo.weir.test";

    /// <summary>The name, the password and an access token of the reader on the Mastodon server.</summary>
    public const string MastodonLogin = "demo";

    /// <summary>
    /// How far back a Jetstream cursor may point. Older events are dropped to bound the memory.
    /// </summary>
    private static readonly TimeSpan EventRetention = TimeSpan.FromHours(36);

    private readonly DemoScript _script;
    private readonly TimeProvider _realClock;

    private DemoNetwork(Simulation simulation, DemoScript script, TimeProvider realClock)
    {
        Simulation = simulation;
        _script = script;
        _realClock = realClock;
    }

    public Simulation Simulation { get; }

    public StoryJudge Judge => _script.Judge;

    public static async Task<DemoNetwork> StartAsync(SimulationOptions options, DemoOptions? demo = null)
    {
        var scriptClock = new ManualClock();
        DemoScript? script = null;
        var simulation = await Simulation.StartAsync(options with { Clock = scriptClock }, starting =>
        {
            script = new DemoScript(starting, scriptClock, options.Seed, demo ?? new DemoOptions());
            script.PlayHistory(options.Clock.GetUtcNow());
        });
        return new DemoNetwork(simulation, script!, options.Clock);
    }

    /// <summary>Keeps the stream live until it is cancelled.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(Steps.Length / 4, _realClock);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            _script.PlayUntil(_realClock.GetUtcNow());
            Simulation.Bluesky.Log.ForgetBefore(Atproto.ToMicroseconds(Simulation.Bluesky.Now - EventRetention));
        }
    }

    public ValueTask DisposeAsync() => Simulation.DisposeAsync();
}
