namespace Weir.Contracts.Messages;

/// <summary>An activity was taken out of every feed.</summary>
/// <param name="Actor">Empty when the actor's account was erased, so that nobody stores its name again.</param>
public sealed record ActivityRemoved(string Id, long Version, string Actor, string Item, DateTimeOffset At) : BusEvent
{
    /// <inheritdoc cref="ActivityAdded.IsPost"/>
    public bool IsPost { get; init; }
}
