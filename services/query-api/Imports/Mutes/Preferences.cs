using System.Text.Json;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.QueryApi.Imports.Mutes;

/// <summary>Reads what Weir uses from a reply of <c>getPreferences</c>.</summary>
internal static class Preferences
{
    private const int MaxWords = 2000;
    private const int MaxWordLength = 1000;
    private const int MaxSaved = 50;

    public static List<MutedWord> MutedWordsIn(JsonElement reply) =>
        [.. ItemsOf(reply, "mutedWordsPref").Select(ToMutedWord).OfType<MutedWord>().Take(MaxWords)];

    /// <summary>Returns the AT-URIs of the saved lists and feeds.</summary>
    public static List<string> SavedIn(JsonElement reply) =>
    [
        .. ItemsOf(reply, "savedFeedsPrefV2")
            .Where(item => item.Text("type") is "feed" or "list")
            .Select(item => item.Text("value"))
            .OfType<string>()
            .Distinct()
            .Take(MaxSaved),
    ];

    private static IEnumerable<JsonElement> ItemsOf(JsonElement reply, string type) => reply
        .RequiredItems("preferences")
        .Where(preference => preference.Text("$type") == $"app.bsky.actor.defs#{type}")
        .SelectMany(preference => preference.Items("items"));

    private static MutedWord? ToMutedWord(JsonElement item) =>
        OutsideText.Line(item.Text("value"), MaxWordLength) is { } value
            ? new MutedWord(
                value,
                IsTagOnly: !item.Items("targets").Any(target => target.AsText() == "content"),
                SparesFollows: item.Text("actorTarget") == "exclude-following",
                ExpiresAt: AtDatetime.Parse(item.Text("expiresAt")))
            : null;
}
