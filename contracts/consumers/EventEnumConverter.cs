using System.Text.Json;
using System.Text.Json.Serialization;
using Weir.Contracts.Messages;

namespace Weir.Consumers;

/// <summary>
/// Reads and writes the enums of Weir's events by name. MassTransit has one set of JSON options for a whole process, so
/// this leaves every other enum alone.
/// </summary>
internal sealed class EventEnumConverter : JsonConverterFactory
{
    private readonly JsonStringEnumConverter _byName = new();

    public override bool CanConvert(Type typeToConvert) =>
        typeToConvert.IsEnum && typeToConvert.Namespace == typeof(BusEvent).Namespace;

    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
        _byName.CreateConverter(typeToConvert, options);
}
