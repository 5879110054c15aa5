using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Weir.Shared.Text;

/// <summary>Reads JSON that a stranger wrote: a member that is missing or of another type is simply absent.</summary>
public static partial class OutsideJson
{
    private const int DefaultMaxLength = 10_000;

    /// <summary>Returns the member, or else an undefined element, which all of these methods accept.</summary>
    public static JsonElement Member(this JsonElement json, string name)
    {
        try
        {
            return json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var member)
                ? member
                : default;
        }
        catch (InvalidOperationException)
        {
            // Another member's name holds half a surrogate pair, which makes the look-up throw. So raw bytes are
            // compared.
            var wanted = System.Text.Encoding.UTF8.GetBytes(name);
            return json.EnumerateObject()
                .LastOrDefault(other => JsonMarshal.GetRawUtf8PropertyName(other).SequenceEqual(wanted)).Value;
        }
    }

    /// <summary>Returns the elements of the member, or none if it is not an array.</summary>
    public static IEnumerable<JsonElement> Items(this JsonElement json, string name) =>
        json.Member(name) is { ValueKind: JsonValueKind.Array } array ? array.EnumerateArray() : [];

    public static string? Text(this JsonElement json, string name, int maxLength = DefaultMaxLength) =>
        json.Member(name).AsText(maxLength);

    /// <summary>Returns the string after <see cref="OutsideText.Clean"/>, or null if it is not a string.</summary>
    public static string? AsText(this JsonElement json, int maxLength = DefaultMaxLength)
    {
        if (json.ValueKind != JsonValueKind.String)
        {
            return null;
        }

        try
        {
            return OutsideText.Clean(json.GetString()!, maxLength);
        }
        catch (InvalidOperationException)
        {
            // JSON can spell half a surrogate pair, and bytes can be bad UTF-8. System.Text.Json refuses to read
            // either.
            var raw = System.Text.Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8Value(json)[1..^1]);
            return OutsideText.Clean(
                Escape().Replace(raw, escape => escape.Value == @"\/" ? "/" : Regex.Unescape(escape.Value)), maxLength);
        }
    }

    [GeneratedRegex(@"\\(u[0-9a-fA-F]{4}|.)")]
    private static partial Regex Escape();
}
