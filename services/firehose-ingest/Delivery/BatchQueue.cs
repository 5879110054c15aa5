using System.Threading.Channels;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Delivery;

/// <summary>
/// A bounded queue in memory that delivers its items in batches. A batch is whatever arrived
/// during the previous delivery, so a single item is delivered at once. A failed delivery is
/// retried until it succeeds. Meanwhile the queue fills up, and then its writers wait.
/// </summary>
internal sealed partial class BatchQueue<T>(
    int capacity,
    int batchSize,
    Func<List<T>, CancellationToken, Task> deliver,
    ILogger logger)
    where T : class
{
    private const int SmallBatchSize = 50;

    private static readonly TimeSpan LingerTime = TimeSpan.FromMilliseconds(25);

    // An entry is either an item or a FlushRequest. One channel keeps the two in order.
    private readonly Channel<object> _channel =
        Channel.CreateBounded<object>(new BoundedChannelOptions(capacity) { SingleReader = true });

    public ValueTask AddAsync(T item, CancellationToken cancellation) =>
        _channel.Writer.WriteAsync(item, cancellation);

    /// <summary>Returns once every item added so far has been delivered.</summary>
    public async Task FlushAsync(CancellationToken cancellation)
    {
        var flush = new FlushRequest();
        await _channel.Writer.WriteAsync(flush, cancellation);
        await flush.Task.WaitAsync(cancellation);
    }

    /// <summary>Delivers batches until it is cancelled.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        while (await _channel.Reader.WaitToReadAsync(cancellation))
        {
            var batch = ReadBatch(out var flush);
            if (batch.Count > 0)
            {
                await DeliverWithRetriesAsync(batch, cancellation);
            }

            flush?.SetResult();

            // Each delivery has a fixed cost of about dozens of items. While items arrive
            // steadily, it is cheaper to let a small batch grow for a moment.
            if (batch.Count > 1 && _channel.Reader.Count is > 0 and < SmallBatchSize)
            {
                await Task.Delay(LingerTime, cancellation);
            }
        }
    }

    /// <summary>
    /// Takes the waiting items, until the batch is full or a flush request comes next.
    /// </summary>
    private List<T> ReadBatch(out FlushRequest? flush)
    {
        flush = null;
        var batch = new List<T>();
        while (batch.Count < batchSize && _channel.Reader.TryRead(out var entry))
        {
            if (entry is FlushRequest request)
            {
                flush = request;
                break;
            }

            batch.Add((T)entry);
        }

        return batch;
    }

    private async Task DeliverWithRetriesAsync(List<T> batch, CancellationToken cancellation)
    {
        for (var failures = 0; ; failures++)
        {
            try
            {
                await Outage.WaitOutAsync(() => deliver(batch, cancellation), logger, cancellation);
                return;
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                LogDeliveryFailed(logger, error);
                await Task.Delay(Outage.Pause(failures), cancellation);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "A batch could not be delivered, and will be tried again")]
    private static partial void LogDeliveryFailed(ILogger logger, Exception error);

    /// <summary>Completes when the items that were queued before it have been delivered.</summary>
    private sealed class FlushRequest()
        : TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
}
