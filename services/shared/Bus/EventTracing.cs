using System.Diagnostics;
using Weir.Contracts.Messages;
using Weir.Shared.Hosting;

namespace Weir.Shared.Bus;

/// <summary>Connects an event to the trace that caused it.</summary>
internal static class EventTracing
{
    /// <summary>Returns the event with <paramref name="span"/> as its cause, unless it names a cause already.</summary>
    public static BusEvent InTraceOf(this BusEvent busEvent, Activity? span) =>
        busEvent.Trace is null && span is { Recorded: true } ? busEvent with { Trace = span.Id } : busEvent;

    /// <summary>Returns the span that caused the event, or null when that trace is not being recorded.</summary>
    public static ActivityContext? RecordedCause(this BusEvent busEvent)
    {
        var isValid = ActivityContext.TryParse(busEvent.Trace, traceState: null, isRemote: true, out var cause);
        return isValid && cause.TraceFlags.HasFlag(ActivityTraceFlags.Recorded) ? cause : null;
    }

    /// <summary>
    /// Starts the span of a batch's publishing, in the trace of its first traced event. If no event is traced, the
    /// span gets a parent that is not recorded, so that the broker's own spans are dropped too.
    /// </summary>
    public static Activity? StartPublish(Type eventType, BusEvent[] events)
    {
        var parent = events.Select(RecordedCause).FirstOrDefault(cause => cause is not null)
            ?? new ActivityContext(
                ActivityTraceId.CreateRandom(), ActivitySpanId.CreateRandom(), ActivityTraceFlags.None, isRemote: true);

        var span = Telemetry.Source.StartActivity($"publish {eventType.Name}", ActivityKind.Producer, parent);
        return span?.SetTag("messaging.batch.message_count", events.Length);
    }
}
