using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.Extensions.Primitives;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Timestamp = Google.Protobuf.WellKnownTypes.Timestamp;

namespace Weir.QueryApi.Surfaces.Api.Json;

/// <summary>
/// Compares JSON values and query parameters with the fields of a proto message. Each method returns the error for
/// the first value that does not fit, which names the field and what it takes, or null.
/// </summary>
internal static partial class FieldCheck
{
    /// <param name="name">The parameter's name, with dots between nested fields.</param>
    public static RpcException? OfParameter(MessageDescriptor message, string name, StringValues values)
    {
        FieldDescriptor? field = null;
        List<string> path = [];
        foreach (var part in name.Split('.'))
        {
            var owner = field is null ? message : field.FieldType == FieldType.Message ? field.MessageType : null;
            field = owner is null ? null : Find(owner, part);
            if (field is null)
            {
                return null;
            }

            path.Add(field.Name);
        }

        var wrong = values.FirstOrDefault(value => !Fits(field!, value ?? ""));
        if (wrong is not null)
        {
            return Mismatch(string.Join('.', path), Expected(field!), OutsideText.Quote(wrong));
        }

        return values.Count > 1 && !field!.IsRepeated
            ? RpcErrors.Invalid(string.Join('.', path), "It takes one value, and was given several.")
            : null;
    }

    public static RpcException? OfMessage(MessageDescriptor message, JsonElement value, string path)
    {
        if (value.ValueKind != JsonValueKind.Object)
        {
            return Mismatch(path == "" ? "body" : path, "a JSON object", Describe(value));
        }

        foreach (var property in value.EnumerateObject())
        {
            // Unknown names are ignored, and null leaves a field unset.
            if (Find(message, property.Name) is { } field
                && property.Value.ValueKind != JsonValueKind.Null
                && OfField(field, property.Value, path == "" ? field.Name : $"{path}.{field.Name}") is { } fault)
            {
                return fault;
            }
        }

        return null;
    }

    private static RpcException? OfField(FieldDescriptor field, JsonElement value, string path)
    {
        if (!field.IsRepeated)
        {
            return OfValue(field, value, path);
        }

        if (value.ValueKind != JsonValueKind.Array)
        {
            return Mismatch(path, "a list", Describe(value));
        }

        return value.EnumerateArray()
            .Select((element, index) => OfValue(field, element, $"{path}[{index}]"))
            .FirstOrDefault(fault => fault is not null);
    }

    private static RpcException? OfValue(FieldDescriptor field, JsonElement value, string path)
    {
        if (field.FieldType == FieldType.Message && !IsTime(field))
        {
            return OfMessage(field.MessageType, value, path);
        }

        var fits = value.ValueKind switch
        {
            JsonValueKind.String => field.FieldType != FieldType.Bool && Fits(field, value.GetString()!),
            JsonValueKind.Number => field.FieldType != FieldType.String && Fits(field, value.GetRawText()),
            JsonValueKind.True or JsonValueKind.False => field.FieldType == FieldType.Bool,
            _ => false,
        };
        return fits ? null : Mismatch(path, Expected(field), Describe(value));
    }

    private static bool Fits(FieldDescriptor field, string text) => field.FieldType switch
    {
        FieldType.String => true,
        FieldType.Bool => bool.TryParse(text, out _),
        FieldType.Int32 => int.TryParse(text, CultureInfo.InvariantCulture, out _),
        FieldType.Int64 => long.TryParse(text, CultureInfo.InvariantCulture, out _),
        FieldType.Float => float.TryParse(text, CultureInfo.InvariantCulture, out var real) && float.IsFinite(real),
        FieldType.Double => double.TryParse(text, CultureInfo.InvariantCulture, out _),
        FieldType.Enum => field.EnumType.Values.Any(member => member.Name == text || $"{member.Number}" == text),
        _ => IsTime(field)
            && Rfc3339().IsMatch(text)
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out _),
    };

    private static string Expected(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.String => "a string",
        FieldType.Bool => "true or false",
        FieldType.Int32 => $"a whole number of at most {int.MaxValue}",
        FieldType.Int64 => "a whole number",
        FieldType.Float or FieldType.Double => "a number",
        FieldType.Enum => "one of " + string.Join(", ", field.EnumType.Values.Skip(1).Select(member => member.Name)),
        _ when IsTime(field) => "a time such as 2026-01-31T09:30:00Z",
        _ => $"its own fields, such as {field.JsonName}.{field.MessageType.Fields[1].JsonName}",
    };

    private static string Describe(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => "an object",
        JsonValueKind.Array => "a list",
        JsonValueKind.String => OutsideText.Quote(value.GetString()!),
        JsonValueKind.Number => $"the number {OutsideText.Line(value.GetRawText(), 40)}",
        _ => value.GetRawText(),
    };

    private static FieldDescriptor? Find(MessageDescriptor message, string name) =>
        message.Fields.InDeclarationOrder().FirstOrDefault(field => field.JsonName == name || field.Name == name);

    private static bool IsTime(FieldDescriptor field) =>
        field.FieldType == FieldType.Message && field.MessageType == Timestamp.Descriptor;

    private static RpcException Mismatch(string path, string expected, string given) =>
        RpcErrors.Invalid(path, $"It takes {expected}, not {given}.");

    [GeneratedRegex(@"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)\z")]
    private static partial Regex Rfc3339();
}
