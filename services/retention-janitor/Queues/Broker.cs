using System.Net.Security;
using Microsoft.Extensions.Options;
using RabbitMQ.Client;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Retention;

namespace Weir.RetentionJanitor.Queues;

/// <summary>
/// Reaches the queues themselves. It uses plain AMQP, so that a managed broker needs no management API.
/// </summary>
internal sealed class Broker(IServiceProvider services, IOptions<RetentionOptions> retention)
{
    public const string ErrorSuffix = "_error";

    private readonly ConnectionFactory _connections = new()
    {
        Uri = new Uri(services.RequiredConnectionString("RabbitMq")),
        AutomaticRecoveryEnabled = false,

        // Setting an amqps URI makes the client accept a certificate for any name, so that is taken back here.
        Ssl = { AcceptablePolicyErrors = SslPolicyErrors.None },
    };

    /// <summary>The queues of the services that are deployed.</summary>
    public IReadOnlyList<string> Queues { get; } =
    [
        .. Routes.Receivers
            .SelectMany(
                route =>
                    route.Value.Where(retention.Value.IsDeployed).Select(service => Routes.Queue(service, route.Key)))
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The purge queues of the services that are not deployed.</summary>
    public IReadOnlyList<string> SkippedPurgeQueues { get; } =
    [
        .. Routes.Receivers[typeof(PurgeRequested)].Where(service => !retention.Value.IsDeployed(service))
            .Select(service => Routes.Queue(service, typeof(PurgeRequested))),
    ];

    /// <summary>
    /// Counts a queue's messages by declaring it, since asking after one that does not exist would close the channel.
    /// </summary>
    public static async Task<int> DepthAsync(IChannel channel, string queue, CancellationToken cancellation)
    {
        var declared = await channel.QueueDeclareAsync(
            queue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            QueueArguments.All.ToDictionary(),
            cancellationToken: cancellation);
        return int.CreateSaturating(declared.MessageCount);
    }

    /// <summary>
    /// Lends a channel with publisher confirms. What was taken and not acknowledged goes back to its queue afterwards.
    /// </summary>
    public async Task<T> UseChannelAsync<T>(Func<IChannel, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            await using var connection = await _connections.CreateConnectionAsync(cancellation);
            await using var channel = await connection.CreateChannelAsync(
                new CreateChannelOptions(
                    publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true), cancellation);
            var result = await work(channel);
            await channel.CloseAsync(cancellation);
            await connection.CloseAsync(cancellation);
            return result;
        }
        catch (OperationCanceledException error) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException("The broker did not answer.", error);
        }
    }
}
