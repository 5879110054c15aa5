using RabbitMQ.Client;
using Weir.V1;

namespace Weir.RetentionJanitor.Queues;

/// <summary>Measures the queues and the database for <see cref="UsageGauges"/>.</summary>
internal sealed class UsageMonitor(JanitorDb db, Broker broker, UsageGauges gauges) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await Task.WhenAll(MeasureQueuesAsync(cancellation), MeasureDatabaseAsync(cancellation));
        return false;
    }

    private async Task MeasureQueuesAsync(CancellationToken cancellation)
    {
        try
        {
            gauges.Queues = await broker.UseChannelAsync(
                channel => ReadDepthsAsync(channel, cancellation), cancellation);
        }
        catch
        {
            gauges.Queues = [];
            throw;
        }
    }

    private async Task MeasureDatabaseAsync(CancellationToken cancellation)
    {
        try
        {
            gauges.DatabaseBytes = await db.QuerySingleAsync<long>(
                $"SELECT pg_database_size(current_database())", cancellation);
        }
        catch
        {
            gauges.DatabaseBytes = null;
            throw;
        }
    }

    private async Task<List<QueueStatus>> ReadDepthsAsync(IChannel channel, CancellationToken cancellation)
    {
        // Every service's queue gets every purge request. That of a service which is not deployed would grow for ever.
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
}
