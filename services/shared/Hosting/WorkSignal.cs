using System.Threading.Channels;

namespace Weir.Shared.Hosting;

/// <summary>Wakes the worker <typeparamref name="TWorker"/> in this process before its next poll. Rings do not add up.</summary>
public sealed class WorkSignal<TWorker> : WorkSignal;

public class WorkSignal
{
    private readonly Channel<bool> _rings = Channel.CreateBounded<bool>(1);

    public void Set() => _rings.Writer.TryWrite(true);

    /// <summary>Returns at the next ring, or after <paramref name="limit"/>.</summary>
    public async Task WaitAsync(TimeSpan limit, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(limit);
        await ((Task)_rings.Reader.ReadAsync(timeout.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }
}
