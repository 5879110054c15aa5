using System.Diagnostics;
using Weir.Contracts.Messages;
using Weir.Shared.Hosting;

namespace Weir.Shared.Bus;

/// <summary>
/// Keeps each event's own trace through a pack. Every traced event gets a span in the service that handles it. The work that the
/// pack shares, SQL included, hangs under the first one's span, and the others link to that.
/// </summary>
internal sealed class PackTraces<T> : IDisposable where T : BusEvent
{
    private static readonly string SpanName = $"handle {typeof(T).Name}";

    private readonly Activity? _outer = Activity.Current;
    private readonly List<Activity> _spans = [];

    public PackTraces(IReadOnlyList<T> events)
    {
        Events = [.. events.Select(Continue)];
        Activity.Current = _spans.FirstOrDefault() ?? _outer;
    }

    /// <summary>The events, each now naming its span here as the cause of whatever follows.</summary>
    public IReadOnlyList<T> Events { get; }

    public void Fail(Exception error) => _spans.ForEach(span => span.SetStatus(ActivityStatusCode.Error, error.GetType().Name));

    public void Dispose()
    {
        _spans.ForEach(span => span.Dispose());
        Activity.Current = _outer;
    }

    private T Continue(T busEvent)
    {
        if (PackTraces.Sampled(busEvent) is not { } parent)
        {
            return busEvent;
        }

        ActivityLink[] sharedWork = _spans is [var first, ..] ? [new(first.Context)] : [];
        if (Telemetry.Source.StartActivity(SpanName, ActivityKind.Consumer, parent, links: sharedWork) is not { } span)
        {
            return busEvent;
        }

        _spans.Add(span);
        return busEvent with { Trace = span.Id };
    }
}

internal static class PackTraces
{
    /// <summary>Puts the broker's spans in the trace of the pack's first traced event, or in none.</summary>
    public static Activity? StartPublish(Type eventType, BusEvent[] events)
    {
        var parent = events.Select(Sampled).FirstOrDefault(context => context is not null)
            ?? new ActivityContext(ActivityTraceId.CreateRandom(), ActivitySpanId.CreateRandom(), ActivityTraceFlags.None, isRemote: true);
        return Telemetry.Source.StartActivity($"publish {eventType.Name}", ActivityKind.Producer, parent)
            ?.SetTag("messaging.batch.message_count", events.Length);
    }

    public static ActivityContext? Sampled(BusEvent busEvent) =>
        ActivityContext.TryParse(busEvent.Trace, null, isRemote: true, out var context)
        && context.TraceFlags.HasFlag(ActivityTraceFlags.Recorded)
            ? context
            : null;
}
