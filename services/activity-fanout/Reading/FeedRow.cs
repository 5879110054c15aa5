using Weir.ActivityFanout.Activities;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>An activity as <see cref="FeedSql"/> returns it. A repost has the content of the reposted post.</summary>
internal record FeedRow
{
    public ActivityId Id { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    public ActivityKind Kind { get; init; }

    public string Actor { get; init; } = "";

    public string Item { get; init; } = "";

    public string[] Collections { get; init; } = [];

    public string Source { get; init; } = "";

    public bool? IsFromMember { get; init; }

    /// <summary>False for a repost whose post has not been looked up yet.</summary>
    public bool IsKnown { get; init; }

    public string? ReplyTo { get; init; }

    public UrlType? UrlType { get; init; }

    public string? Text { get; init; }

    public string? Details { get; init; }

    public string? Url { get; init; }

    public string? Site { get; init; }

    /// <summary>The card comes as one JSON column, so that this type need not list a card's fields.</summary>
    public string? CardJson { get; init; }

    /// <summary>The quoted post's AT-URI. Its other columns are null while it is unknown, deleted or hidden.</summary>
    public string? QuotedItem { get; init; }

    public string? QuotedActor { get; init; }

    public string? QuotedText { get; init; }

    public string? QuotedUrl { get; init; }

    public string? QuotedSite { get; init; }

    public string? QuotedCardJson { get; init; }

    public int RepostCount { get; init; }

    public string[]? RepostedBy { get; init; }
}
