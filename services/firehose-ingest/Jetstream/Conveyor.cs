using System.Threading.Channels;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Carries items to a slower place in batches. A batch is whatever arrived while the last was under way, so a lone item goes at once.
/// A batch that fails is tried until it succeeds; meanwhile the conveyor fills, and then its writers wait.
/// </summary>
internal sealed partial class Conveyor<T>(int capacity, int batchSize, Func<List<T>, CancellationToken, Task> deliver, ILogger logger)
    where T : class
{
    private const int FewItems = 50;

    /// <summary>A delivery costs as much as dozens of items, so while they come steadily the next batch is given time to fill.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(25);

    /// <summary>Items, and the marks of those who wait for everything before them.</summary>
    private readonly Channel<object> _belt = Channel.CreateBounded<object>(new BoundedChannelOptions(capacity) { SingleReader = true });

    public ValueTask AddAsync(T item, CancellationToken cancellation) => _belt.Writer.WriteAsync(item, cancellation);

    /// <summary>Returns once everything added so far has been delivered.</summary>
    public async Task FlushAsync(CancellationToken cancellation)
    {
        var mark = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await _belt.Writer.WriteAsync(mark, cancellation);
        await mark.Task.WaitAsync(cancellation);
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        while (await _belt.Reader.WaitToReadAsync(cancellation))
        {
            var (batch, next) = (new List<T>(), default(object));
            while (batch.Count < batchSize && _belt.Reader.TryRead(out next) && next is T item)
            {
                batch.Add(item);
            }

            await DeliverAsync(batch, cancellation);
            (next as TaskCompletionSource)?.SetResult();
            if (batch.Count > 1 && _belt.Reader.Count is > 0 and < FewItems)
            {
                await Task.Delay(Linger, cancellation);
            }
        }
    }

    private async Task DeliverAsync(List<T> batch, CancellationToken cancellation)
    {
        for (var failures = 0; batch.Count > 0; failures++)
        {
            try
            {
                await Outage.WaitOutAsync(() => deliver(batch, cancellation), logger, cancellation);
                return;
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                LogFault(logger, error);
                await Task.Delay(Outage.Pause(failures), cancellation);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "A batch could not be delivered, and will be tried again")]
    private static partial void LogFault(ILogger logger, Exception error);
}
