using Weir.Contracts.Messages;
using Weir.TestSupport;

namespace Weir.Bench.Feeds;

/// <summary>Makes the events that the crawler and ingest would send to activity-fanout.</summary>
internal static class FeedEvents
{
    public static string[] Accounts(int count) => [.. Enumerable.Range(0, count).Select(_ => Fresh.Did())];

    public static FollowChanged Follow(string follower, string actor) => new()
    {
        Follower = follower,
        Target = actor,
        TargetKind = FollowTarget.Account,
        Following = true,
        Version = 1,
        At = DateTimeOffset.UtcNow,
    };

    public static PostCreated Post(string author, DateTimeOffset at) => new()
    {
        Uri = $"at://{author}/app.bsky.feed.post/{Fresh.Name()}",
        Author = author,
        Kind = PostKind.Post,
        Revision = Fresh.Name(),
        CreatedAt = at,
        Origin = PostOrigin.Live,
        ForFeeds = true,
        Text = "A weir raises a river by a few feet and lets the rest go over, which is all that most rivers need.",
        Links =
        [
            new PostLink(
                $"https://example.com/2026/03/{Fresh.Name()}", "How weirs work", "A short history of low dams."),
        ],
    };
}
