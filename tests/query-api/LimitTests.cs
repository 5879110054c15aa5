using System.Net;
using System.Text;
using System.Text.Json;
using Grpc.Core;
using Weir.QueryApi.Indexing.Previews;
using Weir.QueryApi.Surfaces.CustomFeed;
using Weir.Shared.Links;
using Weir.Simulator.Faults;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

/// <summary>One step past each limit that the manual states.</summary>
internal sealed class LimitTests
{
    private const string Someone = "did:example:someone";

    private static IEnumerable<TestCaseData> Requests()
    {
        var follow = new { kind = "RELATIONSHIP_KIND_FOLLOWS", from = Someone, to = "did:example:other" };
        var like = new { kind = "SIGNAL_KIND_LIKE", viewer = Someone, item = "a" };
        yield return Case("/v1/links?windowHours=100001", null, "window_hours", "100000");
        yield return Case($"/v1/links?query={new string('x', 501)}", null, "query", "500");
        yield return Case($"/v1/graph:traverse?viewer={Someone}&depth=3", null, "depth", "2");
        yield return Case($"/v1/graph:traverse?viewer={Someone}&maxEdgesPerNode=301", null, "max_edges_per_node", "300");
        yield return Case("/v1/relationships:batchWrite", new { requests = Enumerable.Repeat(follow, 10_001) }, "requests", "10000");
        yield return Case("/v1/relationships:batchDelete", new { requests = Enumerable.Repeat(follow, 10_001) }, "requests", "10000");
        yield return Case("/v1/signals:batchRecord", new { requests = Enumerable.Repeat(like, 10_001) }, "requests", "10000");
        yield return Case("/v1/signals", like with { item = new string('x', 8193) }, "item", "8192");
        yield return Case("/v1/embeddings", new { item = "a", vector = Enumerable.Repeat(1, 4097) }, "vector", "4096");

        static TestCaseData Case(string path, object? body, string field, string limit) =>
            new TestCaseData(path, body, field, limit).SetArgDisplayNames(path.Split('?')[0], field);
    }

    [TestCaseSource(nameof(Requests))]
    public async Task AFieldPastItsLimitIsNamedWithTheLimit(string path, object? body, string field, string limit)
    {
        var (status, text) = await SendAsync(path, body is null ? null : JsonSerializer.SerializeToUtf8Bytes(body));

        Assert.That(status, Is.EqualTo(HttpStatusCode.BadRequest), text);
        Assert.That(JsonElement.Parse(text).GetProperty("message").GetString(), Does.StartWith($"{field}: ").And.Contain(limit));
    }

    [Test]
    public Task AGrpcRequestOver16MegabytesIsRefused() => RpcAssert.FailsAsync(
        LinkApi.ListTopLinksAsync(new() { Query = new string('x', 16 << 20) }), StatusCode.ResourceExhausted, "size");

    [TestCase("{\"item\":\"", "x", 16 << 20, "larger than 16 MiB")]
    [TestCase("{\"unknown\":", "[", 1_000_000, "JSON")]
    public async Task AJsonRequestThatIsTooLargeOrTooDeepIsRefused(string start, string part, int times, string cause)
    {
        var (status, text) = await SendAsync("/v1/signals", [.. Encoding.UTF8.GetBytes(start), .. Bomb.Repeat(part, times)]);

        Assert.That((int)status, Is.InRange(400, 499), text);
        Assert.That(text, Does.Contain(cause));
    }

    [Test]
    public async Task AFormOver64KilobytesIsRefused()
    {
        var member = await AddMemberAsync(World.Bluesky.CreateAccount());
        using var request = new HttpRequestMessage(HttpMethod.Post, "/act")
        {
            Headers = { { "Cookie", $"weir={member.SignInUrl.Split("token=")[1]}" } },
            Content = new FormUrlEncodedContent([new("target", new string('x', 64 << 10))]),
        };

        using var reply = await Api.Http.SendAsync(request);

        Assert.That(await reply.Content.ReadAsStringAsync(), Does.Contain("The form is too large."));
    }

    [Test]
    public void OverAThousandInteractionsAreRefused()
    {
        var seen = new { item = $"at://{Someone}/app.bsky.feed.post/1", @event = "app.bsky.feed.defs#interactionSeen" };

        Assert.That(Read(1000), Has.Count.EqualTo(1000));
        Assert.That(() => Read(1001), Throws.TypeOf<XrpcErrorException>().With.Message.Contains("up to 1000"));

        List<RecordSignalRequest> Read(int count) =>
            [.. Interactions.ToSignals(JsonSerializer.SerializeToElement(new { interactions = Enumerable.Repeat(seen, count) }), Someone)];
    }

    [Test]
    public async Task APostSharesFiftyLinksAtMostAndNoneOver4096Characters()
    {
        var site = FreshSite();
        var (longest, tooLong) = ($"https://{site}/".PadRight(4096, 'x'), $"https://{site}/".PadRight(4097, 'y'));
        string[] others = [.. Enumerable.Range(0, 50).Select(number => $"https://{site}/{number}")];

        await DeliverAsync(Post(Fresh.Did(), [tooLong, longest, .. others]));

        Assert.That((await TopAsync(site)).Select(link => link.Url), Is.EquivalentTo(others[..49].Append(longest)));
    }

    [Test]
    public async Task APageThatIsACompressedBombIsReadOnlyToTheLimit()
    {
        var bomb = Bomb.Gzip($"<title>Start</title>{new string(' ', 2 << 20)}", """<meta property="og:title" content="Beyond">""");
        var url = World.Web.Serve(
            "/bomb",
            async http =>
            {
                (http.Response.ContentType, http.Response.Headers.ContentEncoding) = ("text/html", "gzip");
                await http.Response.Body.WriteAsync(bomb);
            },
            Fresh.Name());

        Assert.That((await Api.Get<PageFetcher>().FetchAsync(LinkIdentity.Of(url)!, default)).Preview?.Card.Title, Is.EqualTo("Start"));
    }

    [Test]
    public void APageThatIsOneTagOfAttributesIsRead()
    {
        var attributes = string.Join(' ', Enumerable.Range(0, 250_000).Select(number => $"a{number}"));
        var html = $"""<meta property="og:title" {attributes} content="Found">""";

        Assert.That(PagePreview.Read(Encoding.UTF8.GetBytes(html), null, new("https://example.com")).Card.Title, Is.EqualTo("Found"));
    }

    [Test]
    public async Task AFailingPageIsTriedThreeTimes()
    {
        var site = Fresh.Name();
        await DeliverAsync(Post(Fresh.Did()) with { Links = [new(World.Web.Serve($"/{site}", Fault.ServerError, site))] });

        // Brings each retry forward. One that is in flight has a lease of two minutes, and is left alone.
        await Eventually.That(
            () => Stores.QueryAsync<bool>(
                """
                UPDATE query_api.links SET preview_due_at = CASE
                    WHEN preview_due_at - now() BETWEEN '61 s' AND '121 s' OR is_fetched THEN preview_due_at ELSE now() END
                WHERE site = $1 RETURNING is_fetched
                """,
                $"{site}.localhost"),
            Is.EqualTo([true]));

        Assert.That(World.Requests.Count($"/{site}"), Is.EqualTo(3));
    }

    private static async Task<(HttpStatusCode Status, string Text)> SendAsync(string path, byte[]? json)
    {
        using var request = new HttpRequestMessage(json is null ? HttpMethod.Get : HttpMethod.Post, path)
        {
            Headers = { Authorization = new("Bearer", TestEnvironment.AdminKey), ExpectContinue = json is not null },
            Content = json is null ? null : new ByteArrayContent(json) { Headers = { ContentType = new("application/json") } },
        };
        using var reply = await Api.Http.SendAsync(request);
        return (reply.StatusCode, await reply.Content.ReadAsStringAsync());
    }
}
