using System.Threading.Channels;

namespace Weir.Shared.Hosting;

/// <summary>Wakes the worker <typeparamref name="TWorker"/> of this process before its next poll.</summary>
public sealed class WorkSignal<TWorker> : WorkSignal;

/// <summary>
/// Tells a waiting loop that there is work, like an asynchronous auto-reset event. Setting it several times before
/// anyone waits is the same as setting it once.
/// </summary>
public class WorkSignal
{
    private readonly Channel<bool> _channel = Channel.CreateBounded<bool>(1);

    public void Set() => _channel.Writer.TryWrite(true);

    /// <summary>Returns when the signal is set, or after <paramref name="timeout"/>.</summary>
    public async Task WaitAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(timeout);

        // Timing out is the normal case for an idle worker, so it is not thrown as an exception.
        Task read = _channel.Reader.ReadAsync(limit.Token).AsTask();
        await read.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }
}
