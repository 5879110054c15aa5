using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.V1;

namespace Weir.QueryApi.Shares;

/// <summary>
/// Anything that can make a share: a post, a repost, a quote, a saved link or a Mastodon status. Or the tombstone of one.
/// </summary>
[Index(nameof(AuthorId))]
internal sealed class Post
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public long Id { get; init; }

    public long AuthorId { get; init; }

    /// <summary>The post that it reposts or quotes, which may arrive later or never.</summary>
    public long? SubjectId { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>Retention counts from here. For a post that was looked up, it is the time of that, however old the post.</summary>
    public DateTimeOffset KeptFrom { get; init; }

    public ShareKind Kind { get; init; }

    public Restrictions Restrictions { get; init; }

    public bool IsDeleted { get; init; }

    /// <summary>False for a post that was only looked up. It lends its links to reposts, and is no share itself.</summary>
    public bool IsWitnessed { get; init; }

    /// <summary>Its shares are signals too.</summary>
    public bool IsSignal { get; init; }

    public required string Revision { get; init; }

    /// <summary>The record key of a Bluesky record, which is a fifth of its URI. For anything else, the whole URI.</summary>
    public required string Name { get; init; }

    /// <summary>Up to three primary language tags, with spaces between.</summary>
    public string? Language { get; init; }

    public long[]? LinkIds { get; init; }

    public string? Text { get; init; }

    public static string NameOf(string uri, string author, ShareKind kind) =>
        uri.StartsWith(Prefix(author, kind), StringComparison.Ordinal) && kind != ShareKind.Save ? uri[Prefix(author, kind).Length..] : uri;

    public static string UriOf(string name, string author, ShareKind kind) =>
        kind != ShareKind.Save && Syntax.IsRecordKey(name) ? Prefix(author, kind) + name : name;

    private static string Prefix(string author, ShareKind kind) =>
        $"at://{author}/{(kind == ShareKind.Repost ? AtUri.Reposts : AtUri.Posts)}/";
}

internal sealed class PostTable : IEntityTypeConfiguration<Post>
{
    public void Configure(EntityTypeBuilder<Post> builder)
    {
        builder.Property(post => post.Revision).UseCollation("C");
        builder.HasIndex(post => post.SubjectId).HasFilter("subject_id IS NOT NULL");
    }
}
