using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Http;
using Weir.DedupProxy.Forwarding;
using Weir.Simulator.Faults;

namespace Weir.DedupProxy.Tests;

internal sealed class PassThroughTests : ProxyFixture
{
    [TestCase("/oauth/authorize")]
    [TestCase("/oauth/authorize/")]
    public async Task ABrowserIsSentToTheServerItselfToSignIn(string path)
    {
        const string Query = "?redirect_uri=app%3A%2F%2Fback&scope=read+write&state=a%26b";

        var reply = (await new App(Proxy, null).GetAsync(path + Query)).Reply;

        Assert.That(reply.StatusCode, Is.EqualTo(HttpStatusCode.Found));
        Assert.That(reply.Headers.Location!.OriginalString, Is.EqualTo($"http://{Sim.Url.Authority}{path}{Query}"));
        Assert.That(Sim.Requests.Count(), Is.Zero);
    }

    [Test]
    public async Task WhatAFrontAddedDoesNotGoUp([Values("/api/v1/notifications", "/api/v1/timelines/home?limit=2")] string path)
    {
        Boosts(Elsewhere(), 3);
        string[] added =
        [
            "CF-Connecting-IP", "cf-ray", "CF-Visitor", "Cf-Access-Jwt-Assertion", "CDN-Loop", "True-Client-IP", "Via", "Fly-Client-IP",
            "X-Forwarded-Scheme", "X-Real-IP", "Fastly-Client-IP", "CloudFront-Viewer-Country", "Tailscale-User-Login",
        ];

        await App.GetAsync(
            path, [.. added.Select(name => $"{name}: 1"), "Idempotency-Key: 1", "Cookie: CF_Authorization=secret; _session=1"]);

        var sent = Sim.Requests.Matching(path.Split('?')[0]).Select(request => request.Headers).ToList();
        Assert.That(sent.SelectMany(headers => added.Where(headers.ContainsKey)), Is.Empty);
        Assert.That(
            sent.Select(headers => (headers["Idempotency-Key"], headers["Cookie"])), Is.Not.Empty.And.All.EqualTo(("1", "_session=1")));
    }

    [Test]
    public async Task WhatBelongsToTheServersOriginDoesNotComeDown([Values("/api/v1/lists", "/api/v1/timelines/home")] string path)
    {
        string[] ofOrigin = ["Strict-Transport-Security", "Alt-Svc", "NEL", "Report-To", "Onion-Location", "CF-Ray"];
        Sim.Faults.Inject(
            http =>
            {
                Array.ForEach([.. ofOrigin, "X-Frame-Options"], name => http.Response.Headers[name] = "1");
                return Fault.Json("[]")(http);
            },
            path);

        var names = (await App.GetAsync(path)).Reply.Headers.NonValidated.Select(header => header.Key).ToList();

        Assert.That(names.Intersect(ofOrigin, StringComparer.OrdinalIgnoreCase), Is.Empty);
        Assert.That(names, Does.Contain("X-Frame-Options"));
    }

    [Test]
    public async Task AnUploadMayTakeTheServerLongerThanARead()
    {
        await using var impatient = await StartReplicaAsync("Mastodon:TimeoutSeconds=0.5");
        var app = new App(impatient, Reader.Token);
        var readHasTimedOut = new TaskCompletionSource();
        Sim.Faults.Inject(Fault.Hang, "notifications");
        Sim.Faults.Inject(_ => readHasTimedOut.Task, "media");

        var upload = app.SendAsync(HttpMethod.Post, "/api/v2/media", new ByteArrayContent(new byte[100]));
        await Eventually.That(() => Sim.Requests.Count("media"), Is.EqualTo(1));
        var read = await app.GetAsync("/api/v1/notifications");
        readHasTimedOut.SetResult();

        Assert.That(
            (read.Reply.StatusCode, (await upload).Reply.StatusCode), Is.EqualTo((HttpStatusCode.GatewayTimeout, HttpStatusCode.OK)));
        Assert.That(new MastodonOptions().UploadTimeoutSeconds, Is.GreaterThan(120), "Mastodon allows itself 120 seconds.");
    }

    [Test]
    public async Task AFormThatIsPostedToTheProxyLooksToTheServerLikeItsOwn()
    {
        var (browser, url) = (new App(Proxy, null), "/oauth/authorize?redirect_uri=app%3A%2F%2Fback");
        var wrong = await browser.SendAsync(
            HttpMethod.Post, url, Login("guess"), $"Origin: {Origin}", $"Referer: {Origin}/oauth/authorize");
        var right = await browser.SendAsync(HttpMethod.Post, url, Login(Reader.Name));
        var code = right.Reply.Headers.Location!.Query["?code=".Length..];
        var token = await browser.SendAsync(HttpMethod.Post, "/oauth/token", JsonContent.Create(new { code }));

        var (sent, upstream) = (Sim.Requests.Matching("authorize")[0].Headers, Sim.Url.AbsoluteUri.TrimEnd('/'));
        Assert.That(
            (sent["Host"], sent["Origin"], sent["Referer"]), Is.EqualTo((Sim.Url.Authority, upstream, $"{upstream}/oauth/authorize")));
        Assert.That(wrong.Reply.Headers.Location!.OriginalString, Is.EqualTo(Origin + url));
        Assert.That(right.Reply.Headers.Location.Scheme, Is.EqualTo("app"));
        Assert.That(token.Body, Does.Contain("access_token"));

        FormUrlEncodedContent Login(string password) => new([new("username", Reader.Name), new("password", password)]);
    }

    [Test]
    public async Task ADeleteKeepsItsBodyAndACookieLosesItsDomain()
    {
        Sim.Web.Serve("/api/v1/lists/1/accounts", http =>
        {
            http.Response.Headers.SetCookie = "domain=1; Domain=mastodon.example; HttpOnly";
            return http.Request.Body.CopyToAsync(http.Response.Body);
        });

        var reply = await App.SendAsync(HttpMethod.Delete, "/api/v1/lists/1/accounts", new StringContent("account_ids[]=7"));

        Assert.That(
            (reply.Body, reply.Reply.Headers.GetValues("Set-Cookie").Single()), Is.EqualTo(("account_ids[]=7", "domain=1; HttpOnly")));
    }

    [TestCase(35, "Expect: 100-continue", HttpStatusCode.OK, "36700160")]
    [TestCase(41, "Expect: 100-continue", HttpStatusCode.RequestEntityTooLarge, "larger than 40 MB")]
    [TestCase(41, "Transfer-Encoding: chunked", HttpStatusCode.RequestEntityTooLarge, "larger than 40 MB")]
    public async Task AnUploadHasALimit(int megabytes, string header, HttpStatusCode status, string text)
    {
        var size = megabytes > 40 ? (40 << 20) + 1 : megabytes << 20;
        var reply = await App.SendAsync(HttpMethod.Post, "/api/v2/media", new ByteArrayContent(new byte[size]), header);

        Assert.That(reply.Reply.StatusCode, Is.EqualTo(status));
        Assert.That(reply.Body, Does.Contain(text));
    }

    [Test]
    public async Task ForwardedHeadersCountOnlyFromATrustedProxy()
    {
        Posts(1);
        string[] forwarded = ["X-Forwarded-Proto: https", "X-Forwarded-Host: weir.example", "X-Forwarded-For: 192.0.2.1"];
        await using var behindNginx = await StartReplicaAsync("Mastodon:TrustedProxies:0=127.0.0.0/8");
        var trusted = new App(behindNginx, Reader.Token);

        Assert.That((await App.GetAsync("/api/v1/timelines/home", forwarded)).Link("next"), Does.StartWith(Origin));
        Assert.That(
            (await trusted.GetAsync("/api/v1/timelines/home", forwarded)).Link("next"), Does.StartWith("https://weir.example/api/"));
        Assert.That((await trusted.GetAsync("/api/v2/instance", forwarded)).Body, Does.Contain("\"wss://weir.example\""));
        Assert.That(Sim.Requests.Matching().SelectMany(request => request.Headers.Keys), Has.None.StartsWith("X-Forwarded"));

        await App.GetAsync("/api/v2/instance", forwarded);
        Assert.That(Proxy.Log.Lines, Has.One.Contains("set Mastodon__TrustedProxies__0=127.0.0.1"));
        Assert.That(behindNginx.Log.Lines, Has.None.Contains("TrustedProxies"));
    }

    [Test]
    public async Task ARequestThatNamesAnotherHostStillGoesToTheUpstream()
    {
        var other = Sim.JetstreamHosts[1].V1.Authority;
        using var viaProxy = new HttpClient(new SocketsHttpHandler { Proxy = new WebProxy(Origin), UseProxy = true });

        await viaProxy.GetAsync($"http://{other}/absolute");
        await App.GetAsync($"{Origin}//{other}/slashes", $"Host: {other}");
        var ops = await Proxy.Ops.GetAsync("/api/v2/instance");

        Assert.That(Sim.Requests.Matching().Select(request => request.Headers["Host"]), Is.EqualTo([Sim.Url.Authority, Sim.Url.Authority]));
        Assert.That(ops.StatusCode, Is.EqualTo(HttpStatusCode.NotFound));
    }

    [Test]
    public async Task AnUpstreamThatHangsGives504AndAStreamOutlivesTheLimit()
    {
        await using var impatient = await StartReplicaAsync(
            "Mastodon:TimeoutSeconds=1.5", $"Mastodon:Streaming=http://{Sim.Mastodon.StreamingUrl!.Authority}");
        var app = new App(impatient, Reader.Token);
        using var events = await app.OpenEventsAsync("/api/v1/streaming/user");
        Sim.Faults.Inject(Fault.Hang, "notifications");
        Sim.Faults.Inject(async http => { await http.Response.WriteAsync("["); await Fault.Hang(http); }, "timelines");

        var replies = await Task.WhenAll(app.GetAsync("/api/v1/notifications"), app.HomeAsync());
        Posts(1);

        Assert.That(replies.Select(reply => reply.Reply.StatusCode), Has.All.EqualTo(HttpStatusCode.GatewayTimeout));
        Assert.That((await events.ReadLineAsync(), await events.ReadLineAsync()), Is.EqualTo((":)", "event: update")));
    }
}
