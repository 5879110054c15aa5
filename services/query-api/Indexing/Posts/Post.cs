using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Indexing.Posts;

/// <summary>
/// Anything that can make a share: a post, a repost, a quote, a saved link or a Mastodon status. A deleted one stays
/// as a tombstone, so that it does not come back when an older event is delivered again.
/// </summary>
internal sealed class Post
{
    public PostId Id { get; init; }

    public AccountId AuthorId { get; init; }

    /// <summary>The post that it reposts or quotes, which may arrive later or never.</summary>
    public PostId? SubjectId { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>
    /// Retention counts from this time. For a post that was looked up, it is the time of the look-up.
    /// </summary>
    public DateTimeOffset KeptFrom { get; init; }

    public ShareKind Kind { get; init; }

    public Restrictions Restrictions { get; init; }

    /// <summary>
    /// What the AppView's labels on the post and its author asked when it was last checked. A post that has gone from
    /// there is hidden. Unlike <see cref="Restrictions"/>, this is lifted again when the labels are.
    /// </summary>
    public Restrictions Moderated { get; init; }

    /// <summary>
    /// Whether the AppView withholds the post that it quotes, so that it shares none of that one's links.
    /// </summary>
    public bool IsQuoteWithheld { get; init; }

    public bool IsDeleted { get; init; }

    /// <summary>
    /// False for a post that was only looked up. Its reposts share its links, but it is no share itself.
    /// </summary>
    public bool IsWitnessed { get; init; }

    /// <summary>Whether its shares are also sent to network-crawler, as signals on their links.</summary>
    public bool IsSignal { get; init; }

    /// <summary>Whether a member's token wrote it, so that its time is the member's choice.</summary>
    public bool IsFromMember { get; init; }

    public required string Revision { get; init; }

    /// <summary>For a Bluesky record, its record key, which is a fifth of its URI. Otherwise the whole URI.</summary>
    public required string Name { get; init; }

    /// <summary>Up to three primary language tags, with spaces between.</summary>
    public string? Language { get; init; }

    /// <summary>Its own links, under the names that it gave them, whatever they have been merged into.</summary>
    public LinkId[]? LinkIds { get; init; }

    /// <summary>The link that it is about, if only one of several links has a card.</summary>
    public LinkId? FeaturedLinkId { get; init; }

    public string? Text { get; init; }

    /// <summary>Shortens a URI to a <see cref="Name"/>.</summary>
    public static string NameOf(string uri, string author, ShareKind kind)
    {
        var prefix = UriPrefix(author, kind);
        return kind != ShareKind.Save && uri.StartsWith(prefix, StringComparison.Ordinal) ? uri[prefix.Length..] : uri;
    }

    /// <summary>Restores the URI that a <see cref="Name"/> was made from.</summary>
    public static string UriOf(string name, string author, ShareKind kind) =>
        kind != ShareKind.Save && Syntax.IsRecordKey(name) ? UriPrefix(author, kind) + name : name;

    private static string UriPrefix(string author, ShareKind kind) =>
        $"at://{author}/{(kind == ShareKind.Repost ? AtUri.Reposts : AtUri.Posts)}/";

    internal sealed class Table : IEntityTypeConfiguration<Post>
    {
        public void Configure(EntityTypeBuilder<Post> builder)
        {
            builder.Property(post => post.Id).ValueGeneratedNever();
            builder.Property(post => post.Revision).UseCollation("C");
            builder.HasIndex(post => post.AuthorId);
            builder.HasIndex(post => post.Moderated).HasFilter("moderated <> 0");
            builder.HasIndex(post => post.SubjectId).HasFilter("subject_id IS NOT NULL");
        }
    }
}
