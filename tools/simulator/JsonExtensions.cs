using System.Text.Json.Nodes;

namespace Weir.Simulator;

internal static class JsonBuilding
{
    /// <summary>atproto leaves out what it has no value for.</summary>
    public static JsonObject WithoutNulls(this JsonObject json)
    {
        foreach (var name in json.Where(field => field.Value is null).Select(field => field.Key).ToList())
        {
            json.Remove(name);
        }

        return json;
    }

    public static JsonArray ToJsonArray(this IEnumerable<JsonNode?> items) => [.. items];
}
