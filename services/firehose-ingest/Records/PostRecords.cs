using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Turns post and repost records into events.</summary>
internal static class PostRecords
{
    /// <summary>This is the lexicon's limit. Longer text does occur, and is cut.</summary>
    private const int MaxTextLength = 3000;

    // A tag is a language code or a label.
    private const int MaxTags = 10;
    private const int MaxTagLength = 128;

    public static PostCreated ReadPost(RepoRecord record, bool forFeeds, Uri imageCdn)
    {
        var post = record.Value;

        // In a quote that also has media, the reference lies one level deeper. A reference
        // to a feed or a list does not make the post a quote.
        var embedded = post.Member("embed").Member("record");
        var quotedUri = ReadPostUri(embedded) ?? ReadPostUri(embedded.Member("record"));
        var kind = quotedUri is null ? PostKind.Post : PostKind.Quote;
        var text = post.Text("text", MaxTextLength) ?? "";
        return CreateEvent(record, kind, quotedUri, forFeeds) with
        {
            Text = text,
            Details = forFeeds ? PostDetailsReader.Read(post, text) : null,
            Languages = ReadTags(post.Items("langs")),
            Links = PostLinks.Read(post, record.Author, imageCdn),
            ReplyTo = ReadPostUri(post.Member("reply").Member("parent")),
            Labels = ReadTags(post.Member("labels").Items("values").Select(label => label.Member("val"))),
        };
    }

    /// <summary>Returns null if the record does not refer to a post.</summary>
    public static PostCreated? ReadRepost(RepoRecord record, bool forFeeds)
    {
        var subject = ReadPostUri(record.Value.Member("subject"));
        return subject is null ? null : CreateEvent(record, PostKind.Repost, subject, forFeeds);
    }

    /// <summary>
    /// A post that no feed shows is useful only if it shares a link, directly or through
    /// another post. An edit is always published, because it may have removed a link.
    /// </summary>
    public static bool ShouldPublish(PostCreated post) =>
        post.ForFeeds || post.Links.Count > 0 || post.Subject is not null || post.IsEdit;

    /// <summary>
    /// Returns the <c>uri</c> of a reference to a record, or null if that record is not a
    /// post.
    /// </summary>
    public static string? ReadPostUri(JsonElement reference)
    {
        var uri = reference.Text("uri");
        return AtUri.Parse(uri) is { IsPost: true } ? uri : null;
    }

    private static PostCreated CreateEvent(RepoRecord record, PostKind kind, string? subject, bool forFeeds) => new()
    {
        Uri = record.Uri,
        Author = record.Author,
        Kind = kind,
        Revision = record.Revision,
        CreatedAt = record.EventTime(),
        Origin = record.Origin,
        IsEdit = record.IsUpdate,
        ForFeeds = forFeeds,
        Subject = subject,
    };

    private static string[] ReadTags(IEnumerable<JsonElement> values) =>
        values.Select(value => value.AsText(MaxTagLength)).OfType<string>().Take(MaxTags).ToArray();
}
