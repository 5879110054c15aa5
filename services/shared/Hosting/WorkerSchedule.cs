namespace Weir.Shared.Hosting;

/// <summary>When, and where, an <see cref="IWorker"/> runs.</summary>
/// <param name="Poll">How long an idle worker waits, unless its <see cref="WorkSignal{TWorker}"/> is set.</param>
/// <param name="Lock">The name of a Redis lock, for work that only one replica does at a time.</param>
/// <param name="Concurrency">How many steps run side by side.</param>
/// <param name="Rest">How long an idle worker waits in any case, so that a steady trickle is taken in batches.</param>
public sealed record WorkerSchedule(TimeSpan Poll, string? Lock = null, int Concurrency = 1, TimeSpan Rest = default);
