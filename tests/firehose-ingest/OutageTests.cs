using System.Net;
using System.Net.Sockets;
using Npgsql;
using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Bus;
using Weir.Simulator.Bluesky;

namespace Weir.FirehoseIngest.Tests;

internal sealed class OutageTests : RestartingFixture
{
    [Test]
    public async Task ReadingPausesAndTheCursorStaysBehindWhatTheBrokerConfirmed()
    {
        var author = await WatchedAsync();
        using var valve = new Valve(Servers.RabbitMq.Port);
        await ConnectAsync($"ConnectionStrings:RabbitMq={new UriBuilder(Servers.RabbitMq) { Port = valve.Port }.Uri}");
        await PublishedAsync(author.Post("Confirmed"));
        var confirmed = Sim.Jetstream.LastSeq;

        valve.Close();
        var posts = Enumerable.Range(0, 6000).Select(_ => author.Post("Unconfirmed").Uri).ToHashSet();
        var state = Ingest.Get<StreamState>();
        await Eventually.That(() => state.FrameCount(FrameOutcome.Taken), Is.GreaterThan(4000));

        // The one wait on the clock: a checkpoint must have been due, to show that it did not happen.
        await Task.Delay(1.5 * Checkpoint.Interval);

        // At most the confirmed post, the batch in flight, a full queue and the post that waits for room were read.
        Assert.That(state.FrameCount(FrameOutcome.Taken), Is.AtMost(1 + EventBatches.MaxEvents + 4000 + 1));
        Assert.That(await Servers.QueryAsync<long>("SELECT seq FROM firehose_ingest.checkpoints"), Has.All.AtMost(confirmed));

        valve.Open();
        await DrainAsync();
        await Eventually.That(() => posts.Except(PostsBy(author).Select(post => post.Uri)).Count(), Is.Zero);
        await StopIngestAsync();
    }

    [Test]
    public async Task EventsFlowWhilePostgresIsAwayAndTheirLookUpsFollow()
    {
        var (reader, original) = (await WatchedAsync(), Sim.Bluesky.CreateAccount().Share("https://example.com/"));
        await ConnectAsync();
        await using var server = NpgsqlDataSource.Create(new NpgsqlConnectionStringBuilder(Servers.Postgres()) { Database = "postgres" });
        await server.CreateCommand($"ALTER DATABASE {Servers.Name} ALLOW_CONNECTIONS false").ExecuteNonQueryAsync();
        try
        {
            await server.CreateCommand($"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{Servers.Name}'")
                .ExecuteNonQueryAsync();
            await PublishedAsync(reader.Repost(original));
            await PublishedAsync(reader.Post("And on it goes"));
        }
        finally
        {
            await server.CreateCommand($"ALTER DATABASE {Servers.Name} ALLOW_CONNECTIONS true").ExecuteNonQueryAsync();
        }

        await PublishedAsync(original);
        await DrainAsync();
    }

    /// <summary>A way to the broker that can hold back what is sent, as a broker under a memory alarm does.</summary>
    private sealed class Valve : IDisposable
    {
        private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
        private TaskCompletionSource? _closed;

        public Valve(int target)
        {
            _listener.Start();
            _ = AcceptAsync(target);
        }

        public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

        public void Close() => _closed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Open() => _closed?.SetResult();

        public void Dispose() => _listener.Dispose();

        private async Task AcceptAsync(int target)
        {
            while (true)
            {
                _ = RelayAsync(await _listener.AcceptTcpClientAsync(), new TcpClient("127.0.0.1", target));
            }
        }

        private async Task RelayAsync(TcpClient client, TcpClient broker)
        {
            using (client)
            using (broker)
            {
                _ = broker.GetStream().CopyToAsync(client.GetStream());
                var buffer = new byte[64 * 1024];
                for (int count; (count = await client.GetStream().ReadAsync(buffer)) > 0;)
                {
                    await (_closed?.Task ?? Task.CompletedTask);
                    await broker.GetStream().WriteAsync(buffer.AsMemory(0, count));
                }
            }
        }
    }
}
