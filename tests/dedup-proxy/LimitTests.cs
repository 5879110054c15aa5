using System.Net;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Weir.DedupProxy.Linking;

namespace Weir.DedupProxy.Tests;

/// <summary>What a server can send to use up the proxy's memory.</summary>
internal sealed class LimitTests : ProxyFixture
{
    [TestCase("/api/v1/timelines/home")]
    [TestCase("/api/v2/instance")]
    public async Task ACompressedBombIsRefused(string path)
    {
        Sim.Faults.Inject(Gzipped("application/json", Bomb.Gzip("[", " ")), path);

        var page = await App.GetAsync(path);

        Assert.That(page.Reply.StatusCode, Is.EqualTo(HttpStatusCode.BadGateway));
        Assert.That(page.Body, Does.Contain("larger than 16 MB"));
    }

    [TestCase("[", "0,", 8_000_000, "0]", 1, TestName = "{m}(millions of entries)")]
    [TestCase("[", "{},", 100_000, "{}]", 1, TestName = "{m}(thousands of entries)")]
    [TestCase("[[", "0,", 8_000_000, "0]]", 0, TestName = "{m}(millions of values in one entry)")]
    [TestCase("[", "[", 1_000_000, "", 1, TestName = "{m}(deep nesting)")]
    public async Task ABodyTooIntricateForATimelinePassesUnchanged(
        string start, string part, int times, string end, int refusals)
    {
        byte[] body = [.. Encoding.UTF8.GetBytes(start), .. Bomb.Repeat(part, times), .. Encoding.UTF8.GetBytes(end)];
        var before = Counts.Unfiltered("body");
        Sim.Faults.Inject(Gzipped("application/json", Bomb.Gzip(body)), "timelines");
        using var request = new HttpRequestMessage(HttpMethod.Get, $"/api/v1/timelines/home?access_token={Reader.Token}");

        using var reply = await Proxy.Http.SendAsync(request);

        Assert.That(reply.StatusCode, Is.EqualTo(HttpStatusCode.OK));
        Assert.That((await reply.Content.ReadAsByteArrayAsync()).AsSpan().SequenceEqual(body));
        Assert.That(Counts.Unfiltered("body"), Is.EqualTo(before + refusals));
    }

    [Test]
    public async Task ACompressedBombEndsAStreamOfEvents()
    {
        Sim.Faults.Inject(Gzipped("text/event-stream", Bomb.Gzip("event: update\ndata: ", "x")), "streaming");

        await Assert.CatchAsync<Exception>(async () => await App.GetAsync("/api/v1/streaming/user"));

        await Eventually.That(() => Proxy.Log.Lines, Has.Some.Contains("an event of more than 4 MB"));
    }

    [Test]
    public async Task AMessageOverTheLimitClosesASocket()
    {
        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(new($"{Origin.Replace("http", "ws")}/api/v1/streaming?stream=user&access_token={Reader.Token}"), default);
        await Eventually.That(() => Reader.OpenStreams, Is.EqualTo(1));

        Reader.Push("announcement", new string('x', 4 << 20));

        await socket.ReceiveAsync(new byte[1024], default).WaitAsync(Eventually.DefaultLimit);
        Assert.That(socket.CloseStatus, Is.EqualTo(WebSocketCloseStatus.MessageTooBig));
    }

    /// <summary>An HTML parser opens every unclosed tag again in each later paragraph.</summary>
    [Test]
    public void AStatusWhoseMarkupMultipliesStillGivesItsLink()
    {
        var unclosed = string.Concat(Enumerable.Range(0, 1300).Select(number => $"<b {number}>"));
        var status = JsonSerializer.SerializeToElement(new
        {
            id = "1",
            uri = "https://social.example/1",
            visibility = "public",
            account = new { url = "https://social.example/@wren" },
            content = $"<a href=\"https://example.com/\">a</a><p>{unclosed}{string.Concat(Enumerable.Repeat("<p>x", 2500))}",
        });

        var share = SharedStatus.Read(status, new(new(1)), new LinkedAccount(Fresh.Did(), new(1), "", default), DateTimeOffset.UtcNow);

        Assert.That(share!.Links.Single().Url, Is.EqualTo("https://example.com/"));
    }

    private static RequestDelegate Gzipped(string type, byte[] archive) => async http =>
    {
        (http.Response.ContentType, http.Response.Headers.ContentEncoding) = (type, "gzip");
        await http.Response.Body.WriteAsync(archive);
    };
}
