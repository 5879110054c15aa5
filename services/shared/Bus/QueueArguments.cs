namespace Weir.Shared.Bus;

/// <summary>
/// The arguments that every queue and error queue is declared with. The broker refuses a declaration that differs from
/// the first.
/// </summary>
public static class QueueArguments
{
    public static IReadOnlyDictionary<string, object?> All { get; } = new Dictionary<string, object?>
    {
        ["x-queue-type"] = "quorum",

        // RabbitMQ 4 drops a message after 20 deliveries by default, and 3 has no value for "never".
        ["x-delivery-limit"] = int.MaxValue,
    };
}
