using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Storage;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Reads the AppView's posts into the same events that Jetstream's give.</summary>
internal sealed class PostViews(Uri imageCdn, bool forFeeds, DateTimeOffset now)
{
    /// <summary>The post, then the post that it quotes if the view holds that.</summary>
    public IReadOnlyList<PostCreated> ReadPost(JsonElement view, PostOrigin origin)
    {
        if (Read(view, view.Member("record"), origin) is not { } post)
        {
            return [];
        }

        var slot = view.Member("embed").Member("record");
        var quoted = new[] { slot, slot.Member("record") }.FirstOrDefault(embedded => embedded.Text("uri") == post.Subject);
        return post.Subject is not null && Read(quoted, quoted.Member("value"), PostOrigin.LookUp) is { } second ? [post, second] : [post];
    }

    /// <summary>What the feed's owner did, then the posts that it points at.</summary>
    public IReadOnlyList<PostCreated> ReadFeedItem(JsonElement item, string owner)
    {
        var reason = item.Member("reason");
        if (reason.Text("$type") != "app.bsky.feed.defs#reasonRepost")
        {
            return ReadPost(item.Member("post"), PostOrigin.Backfill) is [var own, ..] posts && own.Author == owner ? posts : [];
        }

        if (ReadPost(item.Member("post"), PostOrigin.LookUp) is not [var original, ..] originals)
        {
            return [];
        }

        // An older AppView does not name the repost's record. A made-up key at least gives the same URI every time.
        var repost = AtUri.Parse(reason.Text("uri")) is { Collection: Collections.Repost, RecordKey: { } key }
            ? key
            : $"{NameId.Of(original.Uri):x}";
        return
        [
            new PostCreated
            {
                Uri = $"at://{owner}/{Collections.Repost}/{repost}",
                Author = owner,
                Kind = PostKind.Repost,
                Revision = "",
                CreatedAt = IndexedAt(reason),
                Origin = PostOrigin.Backfill,
                ForFeeds = forFeeds,
                Subject = original.Uri,
            },
            .. originals,
        ];
    }

    private PostCreated? Read(JsonElement view, JsonElement value, PostOrigin origin)
    {
        if (RepoRecord.At(view.Text("uri"), value, IndexedAt(view), origin) is not { Collection: Collections.Post } record)
        {
            return null;
        }

        var post = Posts.ReadPost(record, forFeeds, imageCdn);
        return post with { Labels = [.. post.Labels.Union(Labels.OfView(view))] };
    }

    private DateTimeOffset IndexedAt(JsonElement view) =>
        AtDatetime.Parse(view.Text("indexedAt")) is { } time && time < now && time > DateTimeOffset.UnixEpoch ? time : now.AsStored();
}
