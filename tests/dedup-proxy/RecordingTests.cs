using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Streaming;
using Weir.Simulator.Faults;

namespace Weir.DedupProxy.Tests;

/// <summary>Replies of real servers, played back through the proxy.</summary>
internal sealed class RecordingTests : ProxyFixture
{
    [Test]
    public async Task EveryRecordedReplyArrivesWithItsBytesAndLinksToTheProxy()
    {
        // Settles where streams are, before an instance reply that names a real server is played back.
        await App.GetAsync("/api/v1/streaming/health");
        var recordings = JsonElement.Parse(Read("index.json")).EnumerateArray().Where(entry => !Text(entry, "file").Contains("instance"));
        foreach (var recording in recordings)
        {
            var (file, url, headers) = (Text(recording, "file"), new Uri(Text(recording, "url")), recording.GetProperty("headers"));
            using var playback = Sim.Faults.Inject(
                http =>
                {
                    http.Response.StatusCode = recording.GetProperty("status").GetInt32();
                    headers.EnumerateObject().ToList().ForEach(header => http.Response.Headers[header.Name] = header.Value.GetString());
                    return http.Response.WriteAsync(Read(file));
                },
                times: 1,
                url.AbsolutePath);

            var app = file.Contains("anonymous") ? new App(Proxy, null) : App;
            var reply = await app.SendAsync(new HttpMethod(Text(recording, "method")), url.PathAndQuery);

            Assert.That(
                ((int)reply.Reply.StatusCode, reply.Body), Is.EqualTo((recording.GetProperty("status").GetInt32(), Read(file))), file);
            Assert.That(
                reply.Reply.Headers.TryGetValues("Link", out var links) ? links.Single() : null,
                Is.EqualTo(
                    headers.TryGetProperty("link", out var link) ? link.GetString()!.Replace("http://localhost:3000", Origin) : null),
                file);
        }
    }

    [Test]
    public async Task EveryInstanceReplyNamesTheProxyForStreamingAndIsOtherwiseUnchanged()
    {
        var files = Directory.GetFiles(Repository.SharedData("mastodon"), "instance*.json", SearchOption.AllDirectories);
        Assert.That(files, Has.Length.EqualTo(12));
        foreach (var file in files)
        {
            var expected = JsonNode.Parse(Read(file))!;
            if ((expected["urls"]?["streaming_api"] ?? expected["configuration"]?["urls"]?["streaming"]) is { } address)
            {
                address.ReplaceWith(Origin.Replace("http", "ws") + (file.Contains("sharkey") ? "/streaming" : ""));
            }

            Sim.Faults.Inject(Fault.Json(Read(file)), times: 1, "/instance");
            var reply = await App.GetAsync(file.Contains("v2") ? "/api/v2/instance/" : "/api/v1/instance");
            Assert.That(JsonNode.Parse(reply.Body)!.ToJsonString(), Is.EqualTo(expected.ToJsonString()), file);
        }
    }

    [Test]
    public async Task RecordedBoostsEditsAndQuotesFollowTheRule()
    {
        await using var proxy = await StartReplicaAsync("Dedup:Boosts=filter_all");
        var (before, after) = (Read("mastodonpy/edit-before.json"), Read("mastodonpy/edit-after.json"));
        (string Status, bool Shows)[] steps =
        [
            (Read("mastodonpy/boost-original.json"), true), (Read("mastodonpy/boost-wrapper.json"), false),
            (before, true), (Boost(1, before), false), (Boost(2, after), true), (Boost(3, after), false),
            (Read("mastodonpy/quote-post.json"), true), (Boost(4, Read("mastodonpy/quote-original.json")), true),
            (Read("tootsdk/post_akkoma_quote.json"), true), (Boost(5, Read("tootsdk/post_akkoma_quote.json")), false),
            (Read("tootsdk/post_edited.json"), true), (Boost(6, Read("tootsdk/post_edited.json")), false),
        ];
        foreach (var (index, (status, shows)) in steps.Index())
        {
            // Each comes in a list of its own. In one timeline, it would mean that the earlier ones have gone.
            Sim.Faults.Inject(Fault.Json($"[{status}]"), times: 1, "timelines");
            var page = await new App(proxy, Reader.Token).GetAsync($"/api/v1/timelines/list/{index}");
            Assert.That(page.Ids, Has.Length.EqualTo(shows ? 1 : 0), $"Step {index}");
        }

        static string Boost(int id, string post) => $$"""{"id":"{{id}}","uri":"boost:{{id}}","edited_at":null,"reblog":{{post}}}""";
    }

    [Test]
    public async Task ATimelineOf2017SurvivesAReload()
    {
        Sim.Faults.Inject(Fault.Json(Read("bigbone/public_timeline-2017.json")), "timelines");

        Assert.That(
            new[] { (await App.HomeAsync()).Body, (await App.HomeAsync()).Body },
            Has.All.EqualTo(Read("bigbone/public_timeline-2017.json")));
    }

    [Test]
    public async Task DocumentedSocketFramesPass([Values("update", "delete", "error", "filters_changed")] string name) => Assert.That(
        await Proxy.Get<StreamFilter>().PassesAsync(
            Proxy.Get<Upstreams>().All[0], Reader.Token, Encoding.UTF8.GetBytes(Read($"tootsdk/streaming_{name}.json")), default),
        Is.True);

    private static string Text(JsonElement json, string name) => json.GetProperty(name).GetString()!;

    private static string Read(string file) => File.ReadAllText(Path.Combine(Repository.SharedData("mastodon"), file));
}
