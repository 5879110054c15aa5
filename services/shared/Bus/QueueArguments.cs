using Weir.Consumers;

namespace Weir.Shared.Bus;

/// <summary>The arguments that every queue and error queue is declared with, for code that speaks plain AMQP.</summary>
public static class QueueArguments
{
    public static IReadOnlyDictionary<string, object?> All => BrokerRules.QueueArguments;
}
