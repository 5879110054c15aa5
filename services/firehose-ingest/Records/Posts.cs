using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Reads posts, quotes and reposts.</summary>
internal static class Posts
{
    /// <summary>The lexicon's limit. Longer text does occur, and is cut.</summary>
    private const int MaxTextLength = 3000;
    private const int MaxTags = 10;
    private const int MaxTagLength = 128;

    public static PostCreated ReadPost(RepoRecord record, bool forFeeds, Uri imageCdn)
    {
        var (post, quote) = (record.Value, record.Value.Member("embed").Member("record"));

        // With media, the reference lies one level deeper. It may also name a feed or a list, which makes no quote.
        var subject = PostUri(quote) ?? PostUri(quote.Member("record"));
        return Created(record, subject is null ? PostKind.Post : PostKind.Quote, subject, forFeeds) with
        {
            Text = post.Text("text", MaxTextLength) ?? "",
            Languages = Tags(post.Items("langs")),
            Links = PostLinks.Of(post, record.Author, imageCdn),
            ReplyTo = PostUri(post.Member("reply").Member("parent")),
            Labels = Tags(post.Member("labels").Items("values").Select(label => label.Member("val"))),
        };
    }

    public static PostCreated? ReadRepost(RepoRecord record, bool forFeeds) =>
        PostUri(record.Value.Member("subject")) is { } subject ? Created(record, PostKind.Repost, subject, forFeeds) : null;

    /// <summary>Most posts from the second degree share nothing, and no feed shows them. An edit may have taken a link away.</summary>
    public static bool Matters(PostCreated post) => post.ForFeeds || post.Links.Count > 0 || post.Subject is not null || post.IsEdit;

    public static string? PostUri(JsonElement reference) =>
        reference.Text("uri") is { } uri && AtUri.Parse(uri) is { IsPost: true } ? uri : null;

    private static PostCreated Created(RepoRecord record, PostKind kind, string? subject, bool forFeeds) => new()
    {
        Uri = record.Uri,
        Author = record.Author,
        Kind = kind,
        Revision = record.Revision,
        CreatedAt = record.Time(),
        Origin = record.Origin,
        IsEdit = record.IsUpdate,
        ForFeeds = forFeeds,
        Subject = subject,
    };

    private static string[] Tags(IEnumerable<JsonElement> values) =>
        [.. values.Select(value => value.AsText(MaxTagLength)).OfType<string>().Take(MaxTags)];
}
