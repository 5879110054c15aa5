using System.Text.Json;
using System.Text.Json.Serialization;

namespace Weir.Shared.Bus;

/// <summary>How events are written, on the broker and in an outbox: camelCase, enums by name, no nulls.</summary>
public static class BusJson
{
    public static JsonSerializerOptions Options { get; } = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter() },
    };
}
