namespace Weir.Contracts.Messages;

/// <summary>Something that happened. It is delivered at least once, in any order.</summary>
public abstract record BusEvent
{
    /// <summary>
    /// The W3C <c>traceparent</c> of the work that caused this event. A handler copies it to the events that follow
    /// from this one. Left empty, it becomes the trace that is current when the event is published.
    /// </summary>
    public string? Trace { get; init; }
}
