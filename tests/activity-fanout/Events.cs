using Google.Protobuf.WellKnownTypes;
using Weir.Contracts.Messages;
using Weir.V1;

namespace Weir.ActivityFanout.Tests;

/// <summary>Events as ingest and the crawler send them. Times are seconds after the start of yesterday.</summary>
internal static class Events
{
    private static readonly DateTimeOffset Start = DateTime.UtcNow.Date.AddDays(-1);

    public static DateTimeOffset At(double seconds) => Start.AddSeconds(seconds);

    public static string[] Dids(int count) => [.. Enumerable.Range(0, count).Select(_ => Fresh.Did())];

    public static string CollectionOf(string owner) => $"at://{owner}/network.cosmik.collection/{Fresh.Name()}";

    public static FollowChanged Follow(string follower, string target, long version = 1) => new()
    {
        Follower = follower,
        Target = target,
        TargetKind = target.StartsWith("did:", StringComparison.Ordinal) ? FollowTarget.Account : FollowTarget.Collection,
        Following = true,
        Version = version,
        At = At(0),
    };

    public static FollowChanged Unfollow(string follower, string target, long version = 2) =>
        Follow(follower, target, version) with { Following = false };

    public static PostCreated Post(string author, double at, string text = "", string? url = null) => new()
    {
        Uri = $"at://{author}/app.bsky.feed.post/{Fresh.Name()}",
        Author = author,
        Kind = PostKind.Post,
        Revision = "r1",
        CreatedAt = At(at),
        Origin = PostOrigin.Live,
        ForFeeds = true,
        Text = text,
        Links = url is null ? [] : [new PostLink(url, "A title")],
    };

    public static PostCreated Repost(string author, PostCreated subject, double at) =>
        Post(author, at) with { Uri = $"at://{author}/app.bsky.feed.repost/{Fresh.Name()}", Kind = PostKind.Repost, Subject = subject.Uri };

    public static PostCreated Quote(string author, PostCreated subject, double at) =>
        Post(author, at, "Look") with { Kind = PostKind.Quote, Subject = subject.Uri };

    public static PostDeleted Delete(PostCreated post) => new(post.Uri, post.Author, "r5", post.CreatedAt.AddSeconds(1));

    public static CardSaved Card(string actor, double at, string url = "https://example.com/page")
    {
        var uri = $"at://{actor}/network.cosmik.card/{Fresh.Name()}";
        return new()
        {
            Uri = uri,
            Card = uri,
            Actor = actor,
            Source = CardSource.Semble,
            Revision = "r1",
            CreatedAt = At(at),
            Origin = PostOrigin.Live,
            Link = new PostLink(url, "A title"),
        };
    }

    public static CardSaved Collect(string actor, CardSaved card, string collection, double at) => card with
    {
        Uri = $"at://{actor}/network.cosmik.collectionLink/{Fresh.Name()}",
        Actor = actor,
        CreatedAt = At(at),
        Link = null,
        Collection = collection,
    };

    public static CardRemoved Remove(CardSaved saved) => new(saved.Uri, saved.Actor, "r5", saved.CreatedAt.AddSeconds(1));

    public static AddActivityRequest Call(string actor, string item, double at, params string[] collections) =>
        new() { Actor = actor, Item = item, CreatedAt = At(at).ToTimestamp(), Collections = { collections } };
}
