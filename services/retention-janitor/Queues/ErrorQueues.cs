using System.Globalization;
using System.Text;
using Google.Protobuf.WellKnownTypes;
using MassTransit;
using RabbitMQ.Client;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.RetentionJanitor.Queues;

/// <summary>
/// Shows the messages that failed, and sends them back to be handled again. Each queue has an error queue of the same
/// name with a suffix, which MassTransit moves its failed messages to.
/// </summary>
internal sealed class ErrorQueues(Broker broker, WorkSignal<UsageMonitor> usageMonitor)
{
    private const int MaxReplayed = 5000;
    private const int MaxTextLength = 10_000;

    /// <summary>Lists failed messages. They are not acknowledged, so they stay in their error queues.</summary>
    /// <param name="queue">A queue's name, or an empty text for all queues.</param>
    public Task<ListFailedMessagesResponse> ListAsync(string queue, int limit, CancellationToken cancellation) =>
        broker.UseChannelAsync(
            async channel =>
            {
                var response = new ListFailedMessagesResponse();
                response.TotalSize = await TakeAsync(channel, queue, limit, AddAsync, cancellation);
                return response;

                Task AddAsync(string origin, BasicGetResult message)
                {
                    response.FailedMessages.Add(Describe(origin, message));
                    return Task.CompletedTask;
                }
            },
            cancellation);

    /// <inheritdoc cref="ListAsync" path="/param"/>
    public Task<ReplayFailedMessagesResponse> ReplayAsync(string queue, CancellationToken cancellation) =>
        broker.UseChannelAsync(
            async channel =>
            {
                var replayed = 0;
                var total = await TakeAsync(channel, queue, MaxReplayed, ReplayOneAsync, cancellation);
                usageMonitor.Set();
                return new ReplayFailedMessagesResponse
                {
                    ReplayedMessages = replayed,
                    RemainingMessages = total - replayed,
                };

                async Task ReplayOneAsync(string origin, BasicGetResult message)
                {
                    await SendBackAsync(channel, origin, message, cancellation);
                    replayed++;
                }
            },
            cancellation);

    /// <summary>
    /// The message is acknowledged only once its copy is confirmed, so a crash repeats it and never loses it.
    /// </summary>
    private static async Task SendBackAsync(
        IChannel channel, string origin, BasicGetResult message, CancellationToken cancellation)
    {
        var properties = new BasicProperties(message.BasicProperties)
        {
            Headers = message.BasicProperties.Headers?.Where(header => !IsAboutFailure(header.Key)).ToDictionary(),
        };
        await channel.BasicPublishAsync(exchange: "", origin, mandatory: true, properties, message.Body, cancellation);
        await channel.BasicAckAsync(message.DeliveryTag, multiple: false, cancellation);
    }

    private static bool IsAboutFailure(string header) =>
        header.StartsWith("MT-Fault-", StringComparison.Ordinal)
        || header is MessageHeaders.Reason or "x-delivery-count";

    private static FailedMessage Describe(string origin, BasicGetResult message)
    {
        var failedAt = HeaderOf(message, MessageHeaders.FaultTimestamp);
        var errorType = HeaderOf(message, MessageHeaders.FaultExceptionType);
        return new FailedMessage
        {
            Id = message.BasicProperties.MessageId ?? "",
            Queue = origin,
            FailedAt = DateTimeOffset.TryParse(failedAt, CultureInfo.InvariantCulture, out var time)
                ? time.ToTimestamp()
                : null,
            Error = $"{errorType}: {HeaderOf(message, MessageHeaders.FaultMessage)}",
            Body = ToText(message.Body.Span),
        };
    }

    private static string HeaderOf(BasicGetResult message, string name) =>
        message.BasicProperties.Headers?.TryGetValue(name, out var value) == true && value is byte[] bytes
            ? ToText(bytes)
            : "";

    private static string ToText(ReadOnlySpan<byte> bytes) =>
        OutsideText.Clean(Encoding.UTF8.GetString(bytes), MaxTextLength);

    /// <summary>
    /// Passes up to <paramref name="limit"/> failed messages to <paramref name="use"/>, each with the queue that it
    /// failed in, and returns how many the error queues held. It takes no more from a queue than that held at first,
    /// because a replayed message may fail again at once.
    /// </summary>
    private async Task<int> TakeAsync(
        IChannel channel,
        string queue,
        int limit,
        Func<string, BasicGetResult, Task> use,
        CancellationToken cancellation)
    {
        var total = 0;
        foreach (var origin in QueuesNamed(queue.Trim()))
        {
            var errorQueue = origin + Broker.ErrorSuffix;
            var depth = await Broker.DepthAsync(channel, errorQueue, cancellation);
            for (var left = Math.Min(depth, limit - total); left > 0; left--)
            {
                if (await channel.BasicGetAsync(errorQueue, autoAck: false, cancellation) is { } message)
                {
                    await use(origin, message);
                }
            }

            total += depth;
        }

        return total;
    }

    private IReadOnlyList<string> QueuesNamed(string name)
    {
        if (name == "")
        {
            return broker.Queues;
        }

        var queue = broker.Queues.FirstOrDefault(known => name == known || name == known + Broker.ErrorSuffix)
            ?? throw RpcErrors.Invalid(
                "queue", $"There is no queue {OutsideText.Quote(name)}. A name is like query-api.post-created.");
        return [queue];
    }
}
