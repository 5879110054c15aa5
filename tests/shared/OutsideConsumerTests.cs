using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.RegularExpressions;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RabbitMQ.Client;
using Weir.Consumers;
using Weir.Contracts.Messages;

namespace Weir.Shared.Tests;

/// <summary>A program outside Weir, with plain MassTransit consumers and only the rights that the manual gives it.</summary>
internal sealed partial class OutsideConsumerTests
{
    private const string Queue = "my-app";

    private readonly ConcurrentQueue<Received> _received = new();
    private TestEnvironment _environment = null!;
    private BusProbe _weir = null!;
    private Uri _broker = null!;
    private IHost _program = null!;

    [OneTimeSetUp]
    public async Task Start()
    {
        _environment = await TestEnvironment.CreateAsync();
        _weir = await BusProbe.StartAsync(_environment.RabbitMq, record: false);
        _broker = await CreateTheManualsUserAsync();
        await StartProgramAsync();
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await StopProgramAsync();
        await _weir.DisposeAsync();
        await _environment.DisposeAsync();
    }

    [Test]
    public async Task EachEventOfABatchArrivesByItselfInItsOwnTrace()
    {
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "MassTransit",
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
        };
        ActivitySource.AddActivityListener(listener);
        var sent = Enumerable.Range(0, 20).Select(_ => new Received(Fresh.Name(), ActivityTraceId.CreateRandom())).ToList();

        await _weir.PublishAsync(
            sent.Select(post => Post(post.Text) with { Trace = $"00-{post.Trace}-{ActivitySpanId.CreateRandom()}-01" }));

        await Eventually.That(() => _received, Is.SupersetOf(sent));
    }

    [Test]
    public async Task AnEventThatFailsGoesToTheErrorQueueAlone()
    {
        string[] texts = [Fresh.Name(), "poison", Fresh.Name()];

        await _weir.PublishAsync(texts.Select(Post));

        await Eventually.That(() => DepthAsync($"{Queue}_error"), Is.EqualTo(1));
        await Eventually.That(() => Texts().Where(texts.Contains), Is.EquivalentTo(new[] { texts[0], texts[2] }));
    }

    [Test]
    public async Task EventsWaitWhileTheProgramIsAwayAndWeirGetsItsOwnCopy()
    {
        var text = Fresh.Name();
        await StopProgramAsync();

        await _weir.PublishAsync(Post(text));
        await StartProgramAsync();

        await Eventually.That(Texts, Does.Contain(text));
        Assert.That(await DepthAsync("query-api.post-created"), Is.Positive);
    }

    [Test]
    public async Task TheManualsUserCannotPublishAsWeir()
    {
        await using var connection = await new ConnectionFactory { Uri = _broker }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();

        await channel.BasicPublishAsync(Routes.Exchange(typeof(PostCreated)), "", "{}"u8.ToArray());

        await Eventually.That(() => channel.CloseReason?.ReplyText, Does.StartWith("ACCESS_REFUSED"));
    }

    [TestCase("amqp://127.0.0.1/weir", "query-api.post-created", true, "are Weir's own")]
    [TestCase("http://127.0.0.1/weir", Queue, true, "must start with amqp://")]
    [TestCase("amqp://127.0.0.1/weir", Queue, false, "No consumer of Weir's events")]
    public async Task AMistakeIsNamedBeforeAnythingConnects(string broker, string queue, bool hasConsumer, string message)
    {
        await Assert.ThatAsync(CreateBusAsync, Throws.Exception.With.Message.Contains(message));

        async Task CreateBusAsync()
        {
            var services = new ServiceCollection().AddMassTransit(bus =>
            {
                bus.AddConsumers(hasConsumer ? [typeof(PostConsumer)] : Type.EmptyTypes);
                bus.UsingWeir(new Uri(broker), queue);
            });
            await using var provider = services.BuildServiceProvider();
            provider.GetRequiredService<IBus>();
        }
    }

    [GeneratedRegex(@"set_permissions --vhost weir my-app '(?<configure>.+)' '(?<write>.+)' '(?<read>.+)'")]
    private static partial Regex Permissions();

    private static PostCreated Post(string text) => new()
    {
        Uri = $"at://did:plc:author/app.bsky.feed.post/{text}",
        Author = "did:plc:author",
        Kind = PostKind.Quote,
        Revision = "",
        CreatedAt = DateTimeOffset.UnixEpoch,
        Origin = PostOrigin.Backfill,
        Text = text,
    };

    private List<string> Texts() => [.. _received.Select(received => received.Text)];

    private async Task<Uri> CreateTheManualsUserAsync()
    {
        var rights = Permissions().Match(await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "events.md"))).Groups;
        var user = Fresh.Name();
        using var management = (await SharedServers.GetAsync()).CreateManagementClient();
        (await management.PutAsJsonAsync($"api/users/{user}", new { password = "secret", tags = "" })).EnsureSuccessStatusCode();
        var permissions = new { configure = rights["configure"].Value, write = rights["write"].Value, read = rights["read"].Value };
        (await management.PutAsJsonAsync($"api/permissions/{_environment.Name}/{user}", permissions)).EnsureSuccessStatusCode();
        return new UriBuilder(_environment.RabbitMq) { UserName = user, Password = "secret" }.Uri;
    }

    private async Task StartProgramAsync()
    {
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.Services.AddSingleton(_received);
        builder.Services.AddMassTransit(bus =>
        {
            bus.AddConsumer<PostConsumer>();
            bus.UsingWeir(_broker, Queue);
        });
        builder.Services.Configure<MassTransitHostOptions>(host =>
        {
            host.WaitUntilStarted = true;
            host.StartTimeout = Eventually.DefaultLimit;
        });
        _program = builder.Build();
        await _program.StartAsync();
    }

    private async Task StopProgramAsync()
    {
        await _program.StopAsync();
        _program.Dispose();
    }

    /// <summary>Returns 0 for a queue that does not exist yet.</summary>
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

    internal sealed record Received(string Text, ActivityTraceId Trace);

    internal sealed class PostConsumer(ConcurrentQueue<Received> received) : IConsumer<PostCreated>
    {
        public Task Consume(ConsumeContext<PostCreated> context)
        {
            if (context.Message is not { Text: not "poison", Kind: PostKind.Quote, Origin: PostOrigin.Backfill })
            {
                throw new InvalidOperationException("This post cannot be handled.");
            }

            received.Enqueue(new Received(context.Message.Text, Activity.Current?.TraceId ?? default));
            return Task.CompletedTask;
        }
    }
}
