using Weir.Contracts.Messages;

namespace Weir.Shared.Bus;

/// <summary>
/// Applies a pack of events, which is acknowledged when this returns. The same event may come again, twice in one pack, or on two
/// replicas at once, and in any order. Each try has a service scope of its own.
/// </summary>
public interface IHandler<in T> where T : BusEvent
{
    Task HandleAsync(IReadOnlyList<T> events, CancellationToken cancellation);
}
