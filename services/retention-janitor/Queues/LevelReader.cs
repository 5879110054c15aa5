using RabbitMQ.Client;
using Weir.V1;

namespace Weir.RetentionJanitor.Queues;

internal sealed class LevelReader(JanitorDb db, Broker broker, Levels levels) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await Task.WhenAll(ReadQueuesAsync(cancellation), ReadDatabaseAsync(cancellation));
        return false;
    }

    private async Task ReadQueuesAsync(CancellationToken cancellation)
    {
        List<QueueStatus>? queues = null;
        try
        {
            queues = await broker.UseAsync(channel => MeasureAsync(channel, cancellation), cancellation);
        }
        finally
        {
            levels.Queues = queues ?? [];
        }
    }

    private async Task<List<QueueStatus>> MeasureAsync(IChannel channel, CancellationToken cancellation)
    {
        // Every owner's queue gets every request, and an owner that is not deployed reads none.
        foreach (var unread in broker.SkippedPurgeQueues)
        {
            if (await Broker.DepthAsync(channel, unread, cancellation) > 0)
            {
                await channel.QueuePurgeAsync(unread, cancellation);
            }
        }

        List<QueueStatus> queues = [];
        foreach (var name in broker.Queues)
        {
            queues.Add(new QueueStatus
            {
                Name = name,
                Depth = await Broker.DepthAsync(channel, name, cancellation),
                FailedMessages = await Broker.DepthAsync(channel, name + Broker.ErrorSuffix, cancellation),
            });
        }

        return queues;
    }

    private async Task ReadDatabaseAsync(CancellationToken cancellation)
    {
        long? bytes = null;
        try
        {
            bytes = (await db.QueryAsync<long>($"SELECT pg_database_size(current_database())", cancellation))[0];
        }
        finally
        {
            levels.DatabaseBytes = bytes;
        }
    }
}
