namespace Weir.Simulator.Bluesky;

/// <summary>The names of the record collections that simulated accounts write to.</summary>
public static class Collections
{
    public const string Post = "app.bsky.feed.post";
    public const string Repost = "app.bsky.feed.repost";
    public const string Like = "app.bsky.feed.like";
    public const string Follow = "app.bsky.graph.follow";
    public const string Block = "app.bsky.graph.block";
    public const string List = "app.bsky.graph.list";
    public const string ListItem = "app.bsky.graph.listitem";
    public const string ListBlock = "app.bsky.graph.listblock";
    public const string StarterPack = "app.bsky.graph.starterpack";
    public const string Postgate = "app.bsky.feed.postgate";
    public const string FeedGenerator = "app.bsky.feed.generator";
    public const string Profile = "app.bsky.actor.profile";
    public const string ContentVisibility = "app.bsky.actor.contentVisibilityDeclaration";
    public const string SembleCard = "network.cosmik.card";
    public const string SembleCollection = "network.cosmik.collection";
    public const string SembleCollectionLink = "network.cosmik.collectionLink";
    public const string MarginBookmark = "at.margin.bookmark";
}
