using System.Net;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Time.Testing;
using Weir.Shared.Atproto;
using Weir.Shared.Coordination;

namespace Weir.Shared.Tests;

internal sealed class XrpcTests
{
    private readonly FakeTimeProvider _clock = new();
    private TestEnvironment _environment = null!;
    private Uri _host = null!;

    [OneTimeSetUp]
    public async Task Start() => _environment = await TestEnvironment.CreateAsync();

    [OneTimeTearDown]
    public ValueTask Stop() => _environment.DisposeAsync();

    [SetUp]
    public void NameAHost() => _host = new($"http://{Fresh.Name()}.localhost");

    [Test]
    public async Task AStrangersLongPauseIsObeyedButNotWaitedFor()
    {
        using var server = new Server(_ => TooManyRequests(3600));

        var errors = new[] { await FailureAsync(server), await FailureAsync(server) };

        Assert.That(errors.Select(error => error.RetryAfter?.TotalMinutes), Has.All.InRange(55.0, 60.0));
        Assert.That(server.Requests, Is.EqualTo(1));
    }

    [Test]
    public async Task AStrangersShortPauseIsWaitedOut()
    {
        using var server = new Server(number => number == 1 ? TooManyRequests(0) : new() { Content = new StringContent("{}") });

        await AskAsync(server);

        Assert.That(server.Requests, Is.EqualTo(2));
    }

    [Test]
    public async Task AStrangersSlowRepliesShareOnePatience()
    {
        using var server = new Server(_ =>
        {
            _clock.Advance(TimeSpan.FromSeconds(5));
            return TooManyRequests(0);
        });

        var error = await FailureAsync(server);

        Assert.That((server.Requests, error.IsRefusal), Is.EqualTo((2, false)));
        Assert.That(error.Message, Does.EndWith("It took too long."));
    }

    private static HttpResponseMessage TooManyRequests(int seconds) =>
        new(HttpStatusCode.TooManyRequests) { Headers = { RetryAfter = new(TimeSpan.FromSeconds(seconds)) } };

    private async Task<XrpcException> FailureAsync(Server server) => (await Assert.ThrowsAsync<XrpcException>(() => AskAsync(server)))!;

    private async Task AskAsync(Server server)
    {
        using var limit = new CancellationTokenSource(Eventually.DefaultLimit);
        var options = Options.Create(new BlueskyOptions { RequestsPerSecond = 1000 });
        await new XrpcClient(server, new RateBudget(_environment.Redis), options, _clock).PdsAsync(_host, "a.b.c", [], limit.Token);
    }

    /// <summary>Answers each request by its number, with no socket.</summary>
    private sealed class Server(Func<int, HttpResponseMessage> reply) : HttpMessageHandler, IHttpClientFactory
    {
        public int Requests { get; private set; }

        public HttpClient CreateClient(string name) => new(this, disposeHandler: false);

        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var response = reply(++Requests);
            cancellationToken.ThrowIfCancellationRequested();
            return Task.FromResult(response);
        }
    }
}
