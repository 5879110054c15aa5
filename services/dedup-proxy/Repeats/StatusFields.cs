using System.Runtime.InteropServices;
using System.Text.Json;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// The members of a status that make an <see cref="Entry"/>. They are found in one pass, since a look-up by name
/// would go through the status's thirty members for each. One that is missing is an undefined element.
/// </summary>
internal readonly struct StatusFields
{
    public StatusFields(JsonElement status)
    {
        if (status.ValueKind != JsonValueKind.Object)
        {
            return;
        }

        foreach (var member in status.EnumerateObject())
        {
            var name = JsonMarshal.GetRawUtf8PropertyName(member);
            if (name.SequenceEqual("id"u8))
            {
                Id = member.Value;
            }
            else if (name.SequenceEqual("uri"u8))
            {
                Uri = member.Value;
            }
            else if (name.SequenceEqual("reblog"u8))
            {
                Reblog = member.Value;
            }
            else if (name.SequenceEqual("account"u8))
            {
                Account = member.Value;
            }
            else if (name.SequenceEqual("edited_at"u8))
            {
                EditedAt = member.Value;
            }
            else if (name.SequenceEqual("visibility"u8))
            {
                IsDirect = JsonMarshal.GetRawUtf8Value(member.Value).SequenceEqual("\"direct\""u8);
            }
            else if (name.SequenceEqual("reblogged"u8)
                || name.SequenceEqual("favourited"u8)
                || name.SequenceEqual("bookmarked"u8))
            {
                IsEngaged |= member.Value.ValueKind == JsonValueKind.True;
            }
        }
    }

    public JsonElement Id { get; }

    public JsonElement Uri { get; }

    public JsonElement Reblog { get; }

    public JsonElement Account { get; }

    public JsonElement EditedAt { get; }

    public bool IsDirect { get; }

    /// <summary>Whether the reader has boosted, liked or bookmarked it.</summary>
    public bool IsEngaged { get; }

    public bool IsBoost => Reblog.ValueKind == JsonValueKind.Object;
}
