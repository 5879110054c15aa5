namespace Weir.Contracts.Messages;

/// <summary>Something that happened. It is delivered at least once, in any order.</summary>
public abstract record BusEvent
{
    /// <summary>
    /// The W3C <c>traceparent</c> of the work that caused this event. A handler copies it to the events that follow from this one.
    /// Left empty, it becomes the trace that is current when the event is published.
    /// </summary>
    public string? Trace { get; init; }
}

/// <summary>
/// One broker message: whatever events were waiting when it was sent. The broker's cost is per message, so packs grow under load,
/// and an event on its own is never held back.
/// </summary>
public sealed record Pack<T>(IReadOnlyList<T> Events) where T : BusEvent;
