using Weir.Shared.Atproto;

namespace Weir.FirehoseIngest.Records;

/// <summary>
/// The names of the atproto collections that Weir reads. Each holds one type of record.
/// </summary>
internal static class Collections
{
    public const string Post = AtUri.Posts;
    public const string Repost = AtUri.Reposts;
    public const string Like = "app.bsky.feed.like";
    public const string Follow = "app.bsky.graph.follow";
    public const string Block = "app.bsky.graph.block";
    public const string ListItem = "app.bsky.graph.listitem";
    public const string Profile = "app.bsky.actor.profile";
    public const string ContentVisibility = "app.bsky.actor.contentVisibilityDeclaration";
    public const string SembleCard = "network.cosmik.card";
    public const string SembleCollection = "network.cosmik.collection";
    public const string SembleEntry = "network.cosmik.collectionLink";
    public const string SembleEntryRemoval = "network.cosmik.collectionLinkRemoval";
    public const string SembleFollow = "network.cosmik.follow";
    public const string MarginBookmark = "at.margin.bookmark";
    public const string MarginNote = "at.margin.note";
    public const string MarginEntry = "at.margin.collectionItem";

    /// <summary>The collections whose records hold a saved link.</summary>
    public static IReadOnlyList<string> Cards { get; } = [SembleCard, MarginBookmark, MarginNote];

    /// <summary>
    /// The collections whose records save a link, add one to a list, or remove one.
    /// </summary>
    public static IReadOnlyList<string> SavedLinks { get; } =
        [.. Cards, SembleEntry, MarginEntry, SembleEntryRemoval];

    public static IReadOnlyList<string> All { get; } =
        [Post, Repost, Like, Follow, Block, ListItem, Profile, ContentVisibility, SembleFollow, .. SavedLinks];
}
