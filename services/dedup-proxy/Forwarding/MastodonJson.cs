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

    /// <summary>Ids are opaque. A few servers write them as numbers.</summary>
    public static string? IdOf(JsonElement entity) => entity.Member("id") is { ValueKind: JsonValueKind.Number } number
        ? number.GetRawText()
        : entity.Text("id");

    public static DateTimeOffset? ParseTime(string? text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.AsStored()
            : null;
}
