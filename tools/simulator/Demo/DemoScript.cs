using Weir.Simulator.Demo.Dirt;

namespace Weir.Simulator.Demo;

/// <summary>
/// Plays the demo's steps on a simulation: first a day of history, and then each new step as it
/// comes.
/// </summary>
internal sealed class DemoScript
{
    /// <summary>
    /// In the past, people act in only one step out of this many. That keeps the backfill
    /// quick, and lets the live stream visibly move the ranking.
    /// </summary>
    private const int HistoryStride = 24;

    private static readonly TimeSpan History = TimeSpan.FromHours(25);
    private static readonly DateTimeOffset AccountsCreatedAt = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly ManualClock _clock;
    private readonly StoryPublisher _stories;
    private readonly BlueskyActivity _bluesky;
    private readonly MastodonActivity _mastodon;
    private readonly IDirt[] _dirt = [];
    private long _nextStep;

    /// <param name="clock">The simulation's clock, which the script sets to the time of each step.</param>
    public DemoScript(Simulation simulation, ManualClock clock, int seed, DemoOptions options)
    {
        _clock = clock;
        _clock.Now = AccountsCreatedAt;
        var population = simulation.Bluesky.OffStream(() => new Population(simulation.Bluesky, seed));
        _stories = new StoryPublisher(simulation.Web, simulation.Mastodon, population.Outlets, Judge, seed);
        _bluesky = new BlueskyActivity(population, _stories, seed);
        _mastodon = new MastodonActivity(simulation.Mastodon, population, _stories, seed);
        if (options.IsDirty)
        {
            var stage = new Stage(simulation, population, _stories, Judge, seed);
            _dirt = simulation.Bluesky.OffStream<IDirt[]>(() =>
            [
                new Spammers(stage, options.MassFollows),
                new Habits(stage),
                new AwkwardSites(stage),
                new Offenders(stage),
            ]);
        }

        simulation.Bluesky.OffStream(() => MemberExtras.Add(population));
    }

    public StoryJudge Judge { get; } = new();

    public void PlayHistory(DateTimeOffset now)
    {
        // Stories start earlier than shares, so that the first shares have the same stories to choose
        // from in every run.
        var firstShareStep = Steps.At(now - History);
        _nextStep = firstShareStep - StoryPublisher.StoryLifetimeSteps;
        while (_nextStep < firstShareStep)
        {
            PlayNextStep(peopleAct: false, isDirty: false);
        }

        PlayUntil(now);
    }

    /// <summary>
    /// Plays every step up to now. After a start, or after a laptop has slept, most of them are
    /// in the past.
    /// </summary>
    public void PlayUntil(DateTimeOffset now)
    {
        var currentStep = Steps.At(now);
        while (_nextStep <= currentStep)
        {
            var isLive = currentStep - _nextStep < HistoryStride;
            PlayNextStep(peopleAct: isLive || _nextStep % HistoryStride == 1, isDirty: true);
        }
    }

    private void PlayNextStep(bool peopleAct, bool isDirty)
    {
        _clock.Now = Steps.TimeOf(_nextStep);
        _stories.RunStep(_nextStep);
        if (peopleAct)
        {
            _bluesky.RunStep(_nextStep);
            _mastodon.RunStep(_nextStep);
        }

        // The dirt comes last in a step, so that people's records have the same keys with it and without it.
        foreach (var dirt in isDirty ? _dirt : [])
        {
            dirt.RunStep(_nextStep);
        }

        _nextStep++;
    }
}
