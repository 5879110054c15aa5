using System.Text.Json;
using Weir.DedupProxy.Forwarding;

namespace Weir.DedupProxy.Repeats;

/// <summary>The members of a status that make an <see cref="Entry"/>. One of another type counts as missing.</summary>
internal sealed class StatusFields
{
    public string? Id { get; private set; }

    public string? Uri { get; private set; }

    /// <summary>The post inside a boost.</summary>
    public StatusFields? Reblog { get; private set; }

    public string? AccountId { get; private set; }

    public string? EditedAt { get; private set; }

    public bool IsDirect { get; private set; }

    /// <summary>Whether the reader has boosted, liked or bookmarked it.</summary>
    public bool IsEngaged { get; private set; }

    /// <summary>Reads the scanner's next value. Anything but an object is a status with no members.</summary>
    /// <exception cref="JsonException">The JSON is broken.</exception>
    public static StatusFields Read(ref JsonScanner json) =>
        ReadObject(ref json, isBoosted: false) ?? new StatusFields();

    private static StatusFields? ReadObject(ref JsonScanner json, bool isBoosted)
    {
        if (!json.TryEnterObject())
        {
            json.Skip();
            return null;
        }

        var status = new StatusFields();
        while (json.NextMember(out var name))
        {
            if (name.SequenceEqual("id"u8))
            {
                status.Id = json.ReadId();
            }
            else if (name.SequenceEqual("uri"u8))
            {
                status.Uri = json.ReadText();
            }
            else if (name.SequenceEqual("edited_at"u8))
            {
                status.EditedAt = json.ReadText();
            }
            else if (name.SequenceEqual("visibility"u8))
            {
                status.IsDirect = json.Skip().SequenceEqual("\"direct\""u8);
            }
            else if (IsEngagementFlag(name))
            {
                status.IsEngaged |= json.Skip().SequenceEqual("true"u8);
            }
            else if (name.SequenceEqual("reblog"u8) && !isBoosted)
            {
                status.Reblog = ReadObject(ref json, isBoosted: true);
            }
            else if (name.SequenceEqual("account"u8) && !isBoosted && json.TryEnterObject())
            {
                status.AccountId = ReadIdOfAccount(ref json);
            }
            else
            {
                json.Skip();
            }
        }

        return status;
    }

    private static bool IsEngagementFlag(ReadOnlySpan<byte> name) =>
        name.SequenceEqual("reblogged"u8) || name.SequenceEqual("favourited"u8) || name.SequenceEqual("bookmarked"u8);

    private static string? ReadIdOfAccount(ref JsonScanner json)
    {
        string? id = null;
        while (json.NextMember(out var name))
        {
            if (name.SequenceEqual("id"u8))
            {
                id = json.ReadId();
            }
            else
            {
                json.Skip();
            }
        }

        return id;
    }
}
