using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Timelines;

namespace Weir.DedupProxy.Repeats;

/// <summary>Whether a timeline entry is a post itself or a boost of one. The numbers are stored.</summary>
internal enum EntryKind : short
{
    Original,
    Boost,

    /// <summary>
    /// The reader's own boost. The reply to an unboost does not name it, so it is found by this kind.
    /// </summary>
    OwnBoost,
}

/// <summary>One line of a timeline, reduced to what <see cref="DuplicateRule"/> needs.</summary>
/// <param name="PostKey">Null for what is never filtered: a direct message, or anything that is not recognised.</param>
/// <param name="EditedAt">When the post was last edited. A boost itself is never edited.</param>
/// <param name="IsEngaged">Whether the reader has boosted, liked or bookmarked the boosted post.</param>
internal sealed record Entry(
    EntryId Key, SeenPostId? PostKey, EntryKind Kind, DateTimeOffset? EditedAt = null, bool IsEngaged = false)
{
    /// <summary>Where it stands in its timeline. See <see cref="TimelineSpan"/>.</summary>
    public string? Position { get; init; }

    public bool IsBoost => Kind != EntryKind.Original;

    /// <summary>Reads a status. A quote is a post of its own, so what it quotes is not looked at.</summary>
    public static Entry Read(StatusFields status, Reader reader)
    {
        var id = status.Id;
        var post = status.Reblog ?? status;
        var uri = post.Uri;
        var isDirect = status.IsDirect || post.IsDirect;
        SeenPostId? postKey = id is null || isDirect || string.IsNullOrEmpty(uri) ? null : reader.KeyOfPost(uri);
        return new Entry(reader.KeyOfEntry(id ?? ""), postKey, KindOf(status, reader))
        {
            EditedAt = MastodonJson.ParseTime(post.EditedAt),
            IsEngaged = status.Reblog is not null && post.IsEngaged,
            Position = TimelineSpan.PositionOf(id),
        };
    }

    private static EntryKind KindOf(StatusFields status, Reader reader)
    {
        if (status.Reblog is null)
        {
            return EntryKind.Original;
        }

        var isOwn = reader.AccountId is not null && status.AccountId == reader.AccountId;
        return isOwn ? EntryKind.OwnBoost : EntryKind.Boost;
    }
}
