using System.Globalization;
using System.Text.Json;
using Weir.Shared.Storage;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Forwarding;

/// <summary>Reads the fields of Mastodon's statuses and accounts that several features need.</summary>
internal static class MastodonJson
{
    public static bool IsBoost(JsonElement status) => status.Member("reblog").ValueKind == JsonValueKind.Object;

    /// <summary>The post inside a boost, or else the status itself.</summary>
    public static JsonElement PostOf(JsonElement status) =>
        status.Member("reblog") is { ValueKind: JsonValueKind.Object } post ? post : status;

    public static string? IdOf(JsonElement entity) => AsId(entity.Member("id"));

    /// <summary>Ids are opaque. A few servers write them as numbers.</summary>
    public static string? AsId(JsonElement id) => id.ValueKind == JsonValueKind.Number ? id.GetRawText() : id.AsText();

    public static DateTimeOffset? AsTime(JsonElement text) =>
        DateTimeOffset.TryParse(
            text.AsText(), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.AsStored()
            : null;
}
