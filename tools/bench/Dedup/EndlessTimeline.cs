using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Weir.Simulator;
using Weir.Simulator.Faults;
using Weir.Simulator.Mastodon;

namespace Weir.Bench.Dedup;

/// <summary>
/// Makes the simulator answer each request for the home timeline at once, with a real page whose ids
/// and URIs are new every time.
/// </summary>
internal static class EndlessTimeline
{
    public const int PageSize = 40;

    /// <summary>Marks the places in the page's JSON where each response gets its serial number.</summary>
    private const string SerialPlaceholder = "~";

    private const string Sentence = "A sentence of a status, with a #tag and https://example.com/a/link.";

    private static readonly JsonSerializerOptions Unescaped = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <returns>The size of a full page in bytes.</returns>
    public static async Task<int> ServeAsync(Simulation simulation, MastodonUser reader, HttpClient app)
    {
        FillTimeline(simulation, reader);
        var json = await app.GetStringAsync($"{simulation.Url}api/v1/timelines/home?limit={PageSize}");
        var statuses = JsonNode.Parse(json)!.AsArray();
        foreach (var status in statuses)
        {
            AddPlaceholders(status!);
            if (status!["reblog"] is { } boosted)
            {
                AddPlaceholders(boosted);
            }
        }

        var fullPage = statuses.ToJsonString(Unescaped);
        var pageOfOne = $"[{statuses[0]!.ToJsonString(Unescaped)}]";
        var serial = 0;
        simulation.Faults.Inject(
            http =>
            {
                var template = http.Request.Query["limit"] == "1" ? pageOfOne : fullPage;
                var respond = Fault.Json(WithNextSerial(template));
                return respond(http);
            },
            "/timelines/home");
        return WithNextSerial(fullPage).Length;

        string WithNextSerial(string template)
        {
            serial++;
            return template.Replace(SerialPlaceholder, $"{serial:D8}");
        }
    }

    /// <summary>Gives the reader one page, in which posts and boosts alternate.</summary>
    private static void FillTimeline(Simulation simulation, MastodonUser reader)
    {
        var friend = simulation.Mastodon.CreateUser();
        var stranger = simulation.Mastodon.CreateUser();
        reader.Follow(friend);

        var text = string.Join(' ', Enumerable.Repeat(Sentence, 7));
        for (var index = 0; index < PageSize; index++)
        {
            if (index % 2 == 0)
            {
                friend.Post(text);
            }
            else
            {
                friend.Boost(stranger.Post(text));
            }
        }
    }

    private static void AddPlaceholders(JsonNode status)
    {
        // The serial comes first, so that each page stands above the last, as in a real timeline.
        status["id"] = $"{SerialPlaceholder}{status["id"]}";
        status["uri"] = $"{status["uri"]}{SerialPlaceholder}";
    }
}
