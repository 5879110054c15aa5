using System.Diagnostics;
using Weir.Contracts.Messages;
using Weir.Shared.Hosting;

namespace Weir.Shared.Bus;

/// <summary>
/// Keeps each event in its own trace while a batch is handled. Every traced event gets a span in this service. The
/// work that the batch shares, such as its SQL, is recorded under the first of those spans, and the others link to it.
/// </summary>
internal sealed class BatchSpans<T> : IDisposable
    where T : BusEvent
{
    private static readonly string SpanName = $"handle {typeof(T).Name}";

    private readonly Activity? _outer = Activity.Current;
    private readonly List<Activity> _spans = [];

    public BatchSpans(IReadOnlyList<T> events)
    {
        Events = [.. events.Select(StartSpan)];
        Activity.Current = _spans.FirstOrDefault() ?? _outer;
    }

    /// <summary>The events, each of which now names its span here as the cause of whatever follows.</summary>
    public IReadOnlyList<T> Events { get; }

    public void Fail(Exception error)
    {
        foreach (var span in _spans)
        {
            span.SetStatus(ActivityStatusCode.Error, error.GetType().Name);
        }
    }

    public void Dispose()
    {
        foreach (var span in _spans)
        {
            span.Dispose();
        }

        Activity.Current = _outer;
    }

    private T StartSpan(T busEvent)
    {
        if (busEvent.RecordedCause() is not { } parent)
        {
            return busEvent;
        }

        ActivityLink[] sharedWork = _spans.Count > 0 ? [new ActivityLink(_spans[0].Context)] : [];
        var span = Telemetry.Source.StartActivity(SpanName, ActivityKind.Consumer, parent, links: sharedWork);
        if (span is null)
        {
            return busEvent;
        }

        _spans.Add(span);
        return busEvent with { Trace = span.Id };
    }
}
