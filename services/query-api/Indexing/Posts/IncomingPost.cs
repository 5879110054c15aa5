using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Links;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Indexing.Posts;

/// <summary>
/// A post on its way to being stored. Every source of shares translates its events into these, and hands them to
/// <see cref="PostWriter"/>. The members are explained on <see cref="Post"/>.
/// </summary>
internal sealed record IncomingPost(string Uri, string Author, ShareKind Kind, DateTimeOffset CreatedAt)
{
    public PostId Id { get; init; } = PostId.Of(Uri);

    public AccountId AuthorId { get; init; } = AccountId.Of(Author);

    public string Revision { get; init; } = "";

    public bool IsDeleted { get; init; }

    public bool IsWitnessed { get; init; } = true;

    public bool IsSignal { get; init; }

    public bool IsFromMember { get; init; }

    public PostId? SubjectId { get; init; }

    public string? Text { get; init; }

    public string? Language { get; init; }

    public Restrictions Restrictions { get; init; }

    public IReadOnlyList<LinkMention> Links { get; init; } = [];

    /// <summary>The trace of the event that brought it.</summary>
    public string? Trace { get; init; }

    /// <summary>
    /// Combines two versions of one post. The later one gives the content. The flags and labels of both are kept,
    /// because only the AppView's copy carries moderators' labels, and only the stream's has a revision.
    /// </summary>
    public IncomingPost CombineWith(IncomingPost other)
    {
        var latest = RecordVersion.Latest(this, other, post => new RecordVersion(post.Revision, post.IsDeleted));
        return latest with
        {
            IsWitnessed = IsWitnessed || other.IsWitnessed,
            IsSignal = IsSignal || other.IsSignal,
            IsFromMember = IsFromMember || other.IsFromMember,
            Restrictions = Restrictions | other.Restrictions,
        };
    }
}
