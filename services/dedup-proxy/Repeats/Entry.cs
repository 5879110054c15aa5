using System.Text.Json;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Repeats;

internal enum EntryKind : short
{
    Original,
    Boost,

    /// <summary>The reader's own. The reply to an unboost does not name it, so it has to be found by this.</summary>
    OwnBoost,
}

/// <summary>One line of a timeline: a post, or a boost of one.</summary>
/// <param name="Key">Of the entry's own id.</param>
/// <param name="PostKey">Of the post's <c>uri</c>. Null for what is never filtered: a direct message, or anything unrecognised.</param>
/// <param name="EditedAt">The post's, since a wrapper is never edited.</param>
/// <param name="IsEngaged">The reader has boosted, liked or bookmarked the post.</param>
internal sealed record Entry(long Key, long? PostKey, EntryKind Kind, DateTimeOffset? EditedAt = null, bool IsEngaged = false)
{
    private static readonly string[] EngagementFlags = ["reblogged", "favourited", "bookmarked"];

    public bool IsBoost => Kind != EntryKind.Original;

    /// <summary>A quote is a post of its own, so its target is not looked at.</summary>
    public static Entry Read(JsonElement status, Reader reader)
    {
        var (id, post) = (MastodonJson.IdOf(status), MastodonJson.PostOf(status));
        var kind = !MastodonJson.IsBoost(status) ? EntryKind.Original
            : reader.AccountId is { } own && MastodonJson.IdOf(status.Member("account")) == own ? EntryKind.OwnBoost
            : EntryKind.Boost;
        var isDirect = status.Text("visibility") == "direct" || post.Text("visibility") == "direct";
        return new Entry(
            reader.KeyOf(id ?? ""),
            id is not null && !isDirect && post.Text("uri") is { Length: > 0 } uri ? reader.KeyOf(uri) : null,
            kind,
            MastodonJson.TimeOf(post, "edited_at"),
            kind != EntryKind.Original && Array.Exists(EngagementFlags, flag => post.Member(flag).ValueKind == JsonValueKind.True));
    }
}
