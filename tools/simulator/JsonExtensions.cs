using System.Text.Json.Nodes;

namespace Weir.Simulator;

/// <summary>Helps to build the JSON of records and replies.</summary>
internal static class JsonExtensions
{
    /// <summary>
    /// Removes the null properties, because atproto leaves out a field that has no value.
    /// </summary>
    public static JsonObject WithoutNulls(this JsonObject json)
    {
        foreach (var name in json.Where(field => field.Value is null).Select(field => field.Key).ToList())
        {
            json.Remove(name);
        }

        return json;
    }

    public static JsonArray ToJsonArray(this IEnumerable<JsonNode?> items) => [.. items];

    public static JsonArray ToJsonArray(this IEnumerable<string> items) => [.. items.Select(item => (JsonNode)item)];
}
