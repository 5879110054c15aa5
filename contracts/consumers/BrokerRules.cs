using System.Net.Security;
using MassTransit;

namespace Weir.Consumers;

/// <summary>How to reach Weir's broker and declare a queue on it, for Weir's services and for other programs.</summary>
internal static class BrokerRules
{
    /// <summary>The arguments of every queue. The broker refuses a declaration that differs from the first.</summary>
    public static IReadOnlyDictionary<string, object?> QueueArguments { get; } = new Dictionary<string, object?>
    {
        ["x-queue-type"] = "quorum",

        // RabbitMQ 4 drops a message after 20 deliveries by default, and 3 has no value for "never".
        ["x-delivery-limit"] = int.MaxValue,
    };

    public static void ConfigureHost(IRabbitMqBusFactoryConfigurator rabbit, Uri broker) => rabbit.Host(broker, host =>
    {
        host.Heartbeat(TimeSpan.FromSeconds(15));

        // Left to itself, MassTransit goes by the port and not the scheme, and accepts a certificate that nobody
        // signed.
        if (broker.Scheme == "amqps")
        {
            host.UseSsl(tls =>
            {
                tls.ServerName = broker.IdnHost;
                tls.EnforcePolicyErrors(
                    SslPolicyErrors.RemoteCertificateChainErrors | SslPolicyErrors.RemoteCertificateNameMismatch);
            });
        }
    });

    /// <summary>
    /// Declares a queue. A publisher and a consumer must do that alike, or the broker refuses the second.
    /// </summary>
    public static void ConfigureQueue(IRabbitMqQueueConfigurator queue)
    {
        queue.SetQuorumQueue();
        foreach (var (name, value) in QueueArguments)
        {
            queue.SetQueueArgument(name, value);
        }
    }
}
