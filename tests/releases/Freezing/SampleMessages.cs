using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Weir.Shared.Bus;

namespace Weir.Releases.Tests.Freezing;

internal static class SampleMessages
{
    /// <summary>Events with every field filled, as a batch holds them. There are enough to name every value of each enum.</summary>
    public static JsonArray Of(Type eventType)
    {
        var count = eventType.GetProperties()
            .Select(property => Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType)
            .Select(type => type.IsEnum ? Enum.GetValues(type).Length : 2)
            .Max();
        var invented = new JsonArray([.. Enumerable.Range(0, count).Select(variant => Invent(eventType, "", new Samples(variant)))]);

        // Through the real type, so that what is stored is what a service writes.
        return JsonSerializer.SerializeToNode(invented.Deserialize(eventType.MakeArrayType(), BusJson.Options), BusJson.Options)!.AsArray();
    }

    private static JsonNode? Invent(Type type, string name, Samples samples)
    {
        var shape = JsonSerializerOptions.Web.GetTypeInfo(type);
        return shape.Kind switch
        {
            JsonTypeInfoKind.Object => new JsonObject(shape.Properties.Select(property => KeyValuePair.Create(
                property.Name, Invent(property.PropertyType, JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name), samples)))),
            JsonTypeInfoKind.Enumerable => new JsonArray(Invent(shape.ElementType!, name, samples)),
            JsonTypeInfoKind.Dictionary => new JsonObject { ["seen_posts"] = Invent(shape.ElementType!, name, samples) },
            _ => JsonSerializer.SerializeToNode(samples.Of(type, name), BusJson.Options),
        };
    }
}
