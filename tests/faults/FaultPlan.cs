using Weir.Contracts;

namespace Weir.Faults;

/// <param name="Events">On the stream.</param>
/// <param name="Writes">Through the API.</param>
/// <param name="Outage">How long RabbitMQ and PostgreSQL each stay down.</param>
/// <param name="Pause">How long a replica stays frozen, at least. It always stays so until its lock has passed to the other.</param>
public sealed record FaultPlan(int Seed, int Events, int Writes, int People, TimeSpan Outage, TimeSpan Pause)
{
    public static FaultPlan Full { get; } =
        new(Seed: 1, Events: 97_000, Writes: 3000, People: 600, TimeSpan.FromMinutes(2), TimeSpan.FromSeconds(45));

    public static FaultPlan Brief { get; } = new(Seed: 1, Events: 1500, Writes: 100, People: 60, TimeSpan.FromSeconds(2), TimeSpan.Zero)
    {
        IsBrief = true,
    };

    /// <summary>Leaves out the two services that the models say nothing of, and the faults that repeat others on a larger scale.</summary>
    public bool IsBrief { get; init; }

    /// <summary>Returns the same faults with a part of the traffic, and with outages that are shorter in proportion.</summary>
    public FaultPlan Scaled(double scale) =>
        this with { Events = (int)(Events * scale), Writes = (int)(Writes * scale), Outage = Outage * scale, Pause = Pause * scale };

    public IReadOnlyList<string> Services =>
        [.. ServiceNames.All.Except(IsBrief ? [ServiceNames.DedupProxy, ServiceNames.RetentionJanitor] : [])];
}

/// <param name="Problems">Empty when all is well.</param>
/// <param name="Compared">How many entries of each kind were compared with the models.</param>
/// <param name="Recovery">From the end of the last fault until an audit found no difference.</param>
/// <param name="PagesWatched">Pages that were searched for a blocked account during the faults.</param>
public sealed record FaultVerdict(
    IReadOnlyList<string> Problems, IReadOnlyDictionary<string, int> Compared, TimeSpan Recovery, int PagesWatched, int Retries);
