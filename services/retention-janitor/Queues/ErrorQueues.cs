using System.Globalization;
using System.Text;
using Google.Protobuf.WellKnownTypes;
using MassTransit;
using RabbitMQ.Client;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.RetentionJanitor.Queues;

/// <summary>Shows the messages that failed, and sends them back to the queues that they failed in.</summary>
internal sealed class ErrorQueues(Broker broker, WorkSignal<LevelReader> levelReader)
{
    private const int MaxReplayed = 5000;
    private const int MaxText = 10_000;

    public Task<ListFailedMessagesResponse> ListAsync(string queue, int limit, CancellationToken cancellation) => broker.UseAsync(
        async channel =>
        {
            var response = new ListFailedMessagesResponse();
            response.TotalSize = await TakeAsync(channel, queue, limit, Note, cancellation);
            return response;

            Task Note(string name, BasicGetResult message)
            {
                response.FailedMessages.Add(Describe(name, message));
                return Task.CompletedTask;
            }
        },
        cancellation);

    public Task<ReplayFailedMessagesResponse> ReplayAsync(string queue, CancellationToken cancellation) => broker.UseAsync(
        async channel =>
        {
            var replayed = 0;
            var total = await TakeAsync(channel, queue, MaxReplayed, SendBackAsync, cancellation);
            levelReader.Set();
            return new ReplayFailedMessagesResponse { ReplayedMessages = replayed, RemainingMessages = total - replayed };

            // It is acknowledged only once its copy is confirmed, so a crash in between repeats it and never loses it.
            async Task SendBackAsync(string name, BasicGetResult message)
            {
                var properties = new BasicProperties(message.BasicProperties)
                {
                    Headers = message.BasicProperties.Headers?.Where(header => !TellsOfFailure(header.Key)).ToDictionary(),
                };
                await channel.BasicPublishAsync(exchange: "", name, mandatory: true, properties, message.Body, cancellation);
                await channel.BasicAckAsync(message.DeliveryTag, multiple: false, cancellation);
                replayed++;
            }
        },
        cancellation);

    private static bool TellsOfFailure(string header) =>
        header.StartsWith("MT-Fault-", StringComparison.Ordinal) || header is MessageHeaders.Reason or "x-delivery-count";

    private static FailedMessage Describe(string queue, BasicGetResult message)
    {
        return new FailedMessage
        {
            Id = message.BasicProperties.MessageId ?? "",
            Queue = queue,
            FailedAt = DateTimeOffset.TryParse(Header(MessageHeaders.FaultTimestamp), CultureInfo.InvariantCulture, out var time)
                ? time.ToTimestamp()
                : null,
            Error = $"{Header(MessageHeaders.FaultExceptionType)}: {Header(MessageHeaders.FaultMessage)}",
            Body = Text(message.Body.Span),
        };

        string Header(string name) =>
            message.BasicProperties.Headers?.TryGetValue(name, out var value) == true && value is byte[] bytes ? Text(bytes) : "";
    }

    private static string Text(ReadOnlySpan<byte> bytes) => OutsideText.Clean(Encoding.UTF8.GetString(bytes), MaxText);

    /// <summary>Takes no more than a queue held at first, since a replayed message may fail again. Returns how many they held.</summary>
    private async Task<int> TakeAsync(
        IChannel channel, string queue, int limit, Func<string, BasicGetResult, Task> use, CancellationToken cancellation)
    {
        var total = 0;
        foreach (var name in Named(queue.Trim()))
        {
            var depth = await Broker.DepthAsync(channel, name + Broker.ErrorSuffix, cancellation);
            for (var left = Math.Min(depth, limit - total); left > 0; left--)
            {
                if (await channel.BasicGetAsync(name + Broker.ErrorSuffix, autoAck: false, cancellation) is { } message)
                {
                    await use(name, message);
                }
            }

            total += depth;
        }

        return total;
    }

    private IReadOnlyList<string> Named(string queue) => queue.Length == 0 ? broker.Queues :
    [
        broker.Queues.FirstOrDefault(name => queue == name || queue == name + Broker.ErrorSuffix)
            ?? throw RpcErrors.Invalid("queue", $"There is no queue {OutsideText.Quote(queue)}. A name is like query-api.post-created."),
    ];
}
