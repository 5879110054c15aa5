namespace Weir.Contracts.Messages;

/// <summary>A post, quote or repost. An edit is the same <see cref="Uri"/> at a later <see cref="Revision"/>.</summary>
public sealed record PostCreated : BusEvent
{
    /// <summary>The record's AT-URI. For a repost, the repost's own.</summary>
    public required string Uri { get; init; }

    public required string Author { get; init; }

    public required PostKind Kind { get; init; }

    /// <summary>
    /// The repository revision; the later one, in ordinal order, wins. It is empty for a post read from the AppView,
    /// which tells none, so that anything from the stream outranks it.
    /// </summary>
    public required string Revision { get; init; }

    /// <summary>
    /// The earlier of the time that the author claims and the time that Bluesky first saw the record.
    /// </summary>
    public required DateTimeOffset CreatedAt { get; init; }

    public required PostOrigin Origin { get; init; }

    public bool IsEdit { get; init; }

    /// <summary>
    /// True when feeds and signals need it: its author is in the filter's inner tier, or such an account reposted or
    /// quoted it, or everyone is taken in. Other posts matter for their links alone.
    /// </summary>
    public bool ForFeeds { get; init; }

    public string Text { get; init; } = "";

    public IReadOnlyList<string> Languages { get; init; } = [];

    /// <summary>Its own links, as written. Those of <see cref="Subject"/> are not repeated here.</summary>
    public IReadOnlyList<PostLink> Links { get; init; } = [];

    /// <summary>Its images, mentions and hashtags. Only a post that is <see cref="ForFeeds"/> has them.</summary>
    public PostDetails? Details { get; init; }

    /// <summary>The AT-URI of the post that it reposts or quotes.</summary>
    public string? Subject { get; init; }

    /// <summary>The AT-URI of the post that it answers.</summary>
    public string? ReplyTo { get; init; }

    /// <summary>The author's own labels and, where the AppView told them, moderators'.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];
}

/// <summary>Whether a post stands alone, or quotes or reposts another.</summary>
public enum PostKind
{
    Post,
    Quote,
    Repost,
}

/// <summary>How Weir came to read a record.</summary>
public enum PostOrigin
{
    Live,
    Backfill,

    /// <summary>
    /// Fetched because another post points at it. It is not an act of its author that Weir witnessed.
    /// </summary>
    LookUp,
}
