using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Storage;

namespace Weir.Shared.Tests;

/// <summary>A small service made of the shared parts, whose handler fails as an event's name tells it to.</summary>
internal sealed class BusTests
{
    private const string ReleasedType = "urn:message:Weir.Contracts.Messages:Pack[[Weir.Contracts.Messages:MastodonUnlinked]]";
    private const string ReleasedContentType = "application/vnd.masstransit+json";

    private static readonly string Queue = Routes.Queue(ServiceNames.QueryApi, typeof(MastodonUnlinked));

    private readonly Script _script = new();
    private TestEnvironment _environment = null!;
    private WebApplication _service = null!;

    [OneTimeSetUp]
    public async Task Start()
    {
        _environment = await TestEnvironment.CreateAsync();
        await _environment.QueryAsync<int>(
            "CREATE TABLE query_api.outbox (id bigint GENERATED ALWAYS AS IDENTITY, kind text, events text)");
        await _environment.QueryAsync<int>("ALTER TABLE query_api.outbox OWNER TO query_api");
        await StartServiceAsync();
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await _service.StopAsync();
        await _service.DisposeAsync();
        await _environment.DisposeAsync();
    }

    [Test]
    public async Task OnlyTheEventThatCanNeverSucceedGoesToTheErrorQueue()
    {
        string[] good = [.. Enumerable.Range(0, 6).Select(_ => Fresh.Name())];
        var before = await DepthAsync($"{Queue}_error");
        await PublishAsync([.. good[..4], "poison", .. good[4..]]);

        await Eventually.That(() => _script.Handled, Is.SupersetOf(good));
        await Eventually.That(() => DepthAsync($"{Queue}_error"), Is.EqualTo(before + 1));
    }

    [Test]
    public async Task BatchesThatWaitedAreHandledTogetherAndABadOneSpoilsNoOther([Values] bool withPoison)
    {
        string[] names = [.. Enumerable.Range(0, 20).Select(_ => Fresh.Name())];
        var before = await DepthAsync($"{Queue}_error");
        (_script.IsDown, _script.Tries, _script.LargestBatch) = (true, 0, 0);
        foreach (var name in withPoison ? [.. names[..10], "poison", .. names[10..]] : names)
        {
            await PublishAsync(name);
        }

        await Eventually.That(() => _script.Tries, Is.GreaterThan(3));
        _script.IsDown = false;

        await Eventually.That(() => _script.Handled.Where(names.Contains), Is.EquivalentTo(names));
        await Eventually.That(() => DepthAsync($"{Queue}_error"), Is.EqualTo(before + (withPoison ? 1 : 0)));
        Assert.That(_script.LargestBatch, Is.GreaterThan(5));
    }

    [Test]
    public async Task AnOutageIsWaitedOutEvenAcrossARestart()
    {
        var (name, before) = (Fresh.Name(), await DepthAsync($"{Queue}_error"));
        (_script.IsDown, _script.Tries) = (true, 0);
        await PublishAsync(name);
        await Eventually.That(() => _script.Tries, Is.GreaterThan(3));
        await _service.StopAsync();
        await _service.DisposeAsync();
        _script.IsDown = false;
        await StartServiceAsync();

        await Eventually.That(() => _script.Handled, Does.Contain(name));
        Assert.That(await DepthAsync($"{Queue}_error"), Is.EqualTo(before));
    }

    [Test]
    public async Task AnEventIsPublishedOnlyIfItsTransactionCommits()
    {
        var (lost, kept) = (Fresh.Name(), Fresh.Name());
        await using var scope = _service.Services.CreateAsyncScope();
        var db = scope.ServiceProvider.GetRequiredService<Db>();

        await Assert.ThatAsync(() => PublishAndRunAsync(lost, "SELECT 1 / 0"), Throws.Exception);
        await PublishAndRunAsync(kept, "SELECT 1");

        await Eventually.That(() => _script.Handled, Does.Contain(kept));
        Assert.That(_script.Handled, Does.Not.Contain(lost));

        Task PublishAndRunAsync(string name, string sql) => db.InTransactionAsync(
            transaction =>
            {
                transaction.Publish(new MastodonUnlinked(name, default));
                return db.Database.ExecuteSqlRawAsync(sql);
            },
            default);
    }

    [TestCase("SET TRANSACTION READ ONLY; DELETE FROM outbox", true)]
    [TestCase("SELECT pg_terminate_backend(pg_backend_pid())", true)]
    [TestCase("SELECT 1 / 0", false)]
    public async Task OnlyAFaultOfTheServerCountsAsAnOutage(string sql, bool isOutage)
    {
        await using var scope = _service.Services.CreateAsyncScope();
        var db = scope.ServiceProvider.GetRequiredService<Db>();

        var error = await Assert.CatchAsync(() => db.InTransactionAsync(_ => db.Database.ExecuteSqlRawAsync(sql), default));

        Assert.That(Outage.Explains(error), Is.EqualTo(isOutage));
    }

    [Test]
    public async Task AnEventWaitsForAReceiverThatHasNeverStarted()
    {
        await _service.Services.GetRequiredService<EventPublisher>()
            .PublishAsync([new LinkShared(Fresh.Did(), "https://example.com", 1, default)], default);

        await Eventually.That(() => DepthAsync(Routes.Queue(ServiceNames.NetworkCrawler, typeof(LinkShared))), Is.EqualTo(1));
    }

    /// <summary>The names are written out, because release 1.0 knows them whatever the C# types are called.</summary>
    [Test]
    public async Task AMessageThatRelease10LeftInAQueueIsHandled()
    {
        // A publisher declares the queue, which may not exist yet when this is the first test to run.
        await PublishAsync(Fresh.Name());
        var name = Fresh.Name();
        var envelope = $$$"""
            {"messageId":"{{{Guid.NewGuid()}}}","messageType":["{{{ReleasedType}}}"],
             "message":{"events":[{"member":"{{{name}}}","at":"2026-10-05T09:32:57.123456+00:00"}]},"headers":{}}
            """;
        await using var connection = await new ConnectionFactory { Uri = _environment.RabbitMq }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();

        var properties = new BasicProperties { ContentType = ReleasedContentType };
        await channel.BasicPublishAsync("", "query-api.mastodon-unlinked", mandatory: true, properties, Encoding.UTF8.GetBytes(envelope));

        await Eventually.That(() => _script.Handled, Does.Contain(name));
    }

    [Test]
    public async Task ARowThatRelease10LeftInTheOutboxIsSentAsRelease10ReadsIt()
    {
        var name = Fresh.Name();
        var events = $$"""[{"member":"{{name}}","at":"2026-10-05T09:32:57.123456+00:00"}]""";
        await using var connection = await new ConnectionFactory { Uri = _environment.RabbitMq }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        var queue = (await channel.QueueDeclareAsync()).QueueName;
        await channel.QueueBindAsync(queue, "weir.MastodonUnlinked", routingKey: "");

        await _environment.QueryAsync<int>($"INSERT INTO query_api.outbox (kind, events) VALUES ('MastodonUnlinked', '{events}')");

        await Eventually.That(() => channel.MessageCountAsync(queue), Is.EqualTo(1));
        var message = (await channel.BasicGetAsync(queue, autoAck: true))!;
        var envelope = JsonNode.Parse(message.Body.Span)!;
        Assert.That(message.BasicProperties.ContentType, Is.EqualTo(ReleasedContentType));
        Assert.That(envelope["messageType"]!.AsArray().GetValues<string>(), Does.Contain(ReleasedType));
        Assert.That(envelope["message"]!["events"]![0]!["member"]!.GetValue<string>(), Is.EqualTo(name));
    }

    private async Task StartServiceAsync()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Configuration.AddInMemoryCollection(_environment.SettingsFor(ServiceNames.QueryApi));
        builder.AddServiceDefaults(ServiceNames.QueryApi).AddDatabase<Db>().AddBus();
        builder.Logging.ClearProviders();
        builder.Services.AddSingleton(_script).AddHandler<MastodonUnlinked, Handler>();
        _service = builder.Build();
        await _service.StartAsync();
    }

    private Task PublishAsync(params string[] names) =>
        _service.Services.GetRequiredService<EventPublisher>()
            .PublishAsync(names.Select(name => new MastodonUnlinked(name, default)), default);

    private async Task<uint> DepthAsync(string queue)
    {
        await using var connection = await new ConnectionFactory { Uri = _environment.RabbitMq }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        try
        {
            return await channel.MessageCountAsync(queue);
        }
        catch (RabbitMQ.Client.Exceptions.OperationInterruptedException)
        {
            return 0;
        }
    }

    private sealed class Script
    {
        public ConcurrentBag<string> Handled { get; } = [];

        public bool IsDown { get; set; }

        public int Tries { get; set; }

        public int LargestBatch { get; set; }
    }

    private sealed class Db(DbContextOptions<Db> options) : ServiceDb(options);

    private sealed class Handler(Script script) : IHandler<MastodonUnlinked>
    {
        public Task HandleAsync(IReadOnlyList<MastodonUnlinked> events, CancellationToken cancellation)
        {
            script.Tries++;
            script.LargestBatch = Math.Max(script.LargestBatch, events.Count);
            if (script.IsDown || events.Any(e => e.Member == "poison"))
            {
                throw script.IsDown ? new TimeoutException() : new FormatException();
            }

            events.ToList().ForEach(e => script.Handled.Add(e.Member));
            return Task.CompletedTask;
        }
    }
}
