using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Storage;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>
/// Turns the post views that the AppView returns into the same events that live posts make.
/// </summary>
internal sealed class PostViewReader(Uri imageCdn, bool forFeeds, DateTimeOffset now)
{
    private const string RepostReason = "app.bsky.feed.defs#reasonRepost";
    private const string PinReason = "app.bsky.feed.defs#reasonPin";

    /// <summary>
    /// Returns the post, followed by the post that it quotes if the view embeds that. The list
    /// is empty if the view is not a valid post.
    /// </summary>
    public IReadOnlyList<PostCreated> ReadPost(JsonElement view, PostOrigin origin)
    {
        var post = ReadSinglePost(view, view.Member("record"), origin);
        if (post is null)
        {
            return [];
        }

        if (QuoteViews.IsWithheld(view))
        {
            return [post with { Kind = PostKind.Post, Subject = null }];
        }

        var quoted = ReadQuotedPost(view, post.Subject);
        return quoted is null ? [post] : [post, quoted];
    }

    /// <summary>
    /// Reads an item of an author feed. It returns null unless the owner posted or reposted
    /// it.
    /// </summary>
    public AuthorFeedItem? ReadFeedItem(JsonElement item, string owner)
    {
        var reason = item.Member("reason");
        var reasonType = reason.Text("$type");
        var isRepost = reasonType == RepostReason;
        var posts = ReadPost(item.Member("post"), isRepost ? PostOrigin.LookUp : PostOrigin.Backfill);
        if (posts.Count == 0)
        {
            return null;
        }

        var post = posts[0];
        if (isRepost)
        {
            var repost = CreateRepost(reason, owner, post.Uri);
            return new AuthorFeedItem(repost.CreatedAt, IsPinned: false, [repost, .. posts]);
        }

        return post.Author == owner ? new AuthorFeedItem(post.CreatedAt, reasonType == PinReason, posts) : null;
    }

    private PostCreated CreateRepost(JsonElement reason, string owner, string originalUri)
    {
        // An older AppView does not name the repost's record. A key derived from the
        // original at least gives the same URI every time.
        var key = AtUri.Parse(reason.Text("uri")) is { Collection: Collections.Repost, RecordKey: { } recordKey }
            ? recordKey
            : $"{NameId.Of(originalUri):x}";
        return new PostCreated
        {
            Uri = $"at://{owner}/{Collections.Repost}/{key}",
            Author = owner,
            Kind = PostKind.Repost,
            Revision = "",
            CreatedAt = ReadIndexedAt(reason),
            Origin = PostOrigin.Backfill,
            ForFeeds = forFeeds,
            Subject = originalUri,
        };
    }

    private PostCreated? ReadQuotedPost(JsonElement view, string? quotedUri)
    {
        if (quotedUri is null)
        {
            return null;
        }

        var quoted = QuoteViews.In(view);
        return quoted.Text("uri") == quotedUri
            ? ReadSinglePost(quoted, quoted.Member("value"), PostOrigin.LookUp)
            : null;
    }

    private PostCreated? ReadSinglePost(JsonElement view, JsonElement value, PostOrigin origin)
    {
        var record = RepoRecord.FromUri(view.Text("uri"), value, ReadIndexedAt(view), origin);
        if (record is not { Collection: Collections.Post })
        {
            return null;
        }

        // The record has the author's own labels, and the view adds those of moderators.
        var post = PostRecords.ReadPost(record, forFeeds, imageCdn);
        return post with { Labels = [.. post.Labels.Union(Labels.OfView(view, now))] };
    }

    private DateTimeOffset ReadIndexedAt(JsonElement view)
    {
        if (AtDatetime.Parse(view.Text("indexedAt")) is { } time && time > DateTimeOffset.UnixEpoch && time < now)
        {
            return time;
        }

        return now.AsStored();
    }
}
