using Weir.Contracts.Messages;

namespace Weir.Shared.Bus;

/// <summary>
/// Applies a batch of events, which are acknowledged when it returns. The same event may come again, twice in one
/// batch, or on two replicas at once, and events come in any order. Each call has a service scope of its own.
/// </summary>
public interface IHandler<in T> where T : BusEvent
{
    Task HandleAsync(IReadOnlyList<T> events, CancellationToken cancellation);
}
