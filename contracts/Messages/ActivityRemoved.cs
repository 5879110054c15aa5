namespace Weir.Contracts.Messages;

/// <summary>An activity was taken out of every feed.</summary>
public sealed record ActivityRemoved(string Id, long Version, string Actor, string Item, DateTimeOffset At) : BusEvent
{
    /// <inheritdoc cref="ActivityAdded.IsPost"/>
    public bool IsPost { get; init; }
}
