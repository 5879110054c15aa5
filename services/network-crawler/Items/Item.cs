using System.ComponentModel.DataAnnotations.Schema;
using Weir.Contracts.Messages;

namespace Weir.NetworkCrawler.Items;

/// <summary>Something that can be recommended, with what exclusions need to know of it.</summary>
[Index(nameof(CreatorId), nameof(CreatedAt))]
internal sealed class Item
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public long Id { get; init; }

    public required string Name { get; init; }

    public long? CreatorId { get; init; }

    public string? Creator { get; init; }

    /// <summary>A post's own time. For anything else, the earliest that Weir has heard of it.</summary>
    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>An app told of it, so it does not expire with Bluesky's content.</summary>
    public bool IsPermanent { get; init; }

    /// <summary>Null until the post itself has been seen.</summary>
    public string? Revision { get; init; }

    public bool IsDeleted { get; init; }

    public bool IsReply { get; init; }

    public Restrictions Restrictions { get; init; }

    /// <summary>The author of the post that it quotes.</summary>
    public long? QuotedCreatorId { get; init; }

    /// <summary>The URL of a post's first link.</summary>
    public string? Link { get; init; }

    public string? Text { get; init; }

    /// <summary>The sites that it links to, with spaces between.</summary>
    public string? Sites { get; init; }
}

/// <summary>An account put an item in its feed without having made it: a saved link, or an activity from the API.</summary>
[Index(nameof(ActorId), nameof(CreatedAt))]
internal sealed record ItemAdd(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] long Id,
    long Version,
    long ActorId,
    long ItemId,
    DateTimeOffset CreatedAt,
    bool IsRemoved);
