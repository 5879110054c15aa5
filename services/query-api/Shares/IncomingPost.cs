using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Shares;

/// <summary>A post of any source, on its way to being stored.</summary>
internal sealed record IncomingPost(string Uri, string Author, ShareKind Kind, string Revision, DateTimeOffset CreatedAt)
{
    public long Id { get; init; } = NameId.Of(Uri);

    public long AuthorId { get; init; } = NameId.Of(Author);

    public bool IsDeleted { get; init; }

    public bool IsWitnessed { get; init; } = true;

    public bool IsSignal { get; init; }

    public string? Subject { get; init; }

    public string? Text { get; init; }

    public string? Language { get; init; }

    public Restrictions Restrictions { get; init; }

    public IReadOnlyList<LinkMention> Links { get; init; } = [];

    public string? Trace { get; init; }

    /// <summary><c>pt</c> for <c>pt-BR</c>. Null when it is not a language tag.</summary>
    public static string? PrimaryLanguage(string? tag) =>
        tag?.Trim().Split('-', '_')[0] is { Length: 2 or 3 } primary && primary.All(char.IsAsciiLetter) ? primary.ToLowerInvariant() : null;
}

/// <summary>A page as one post names and describes it.</summary>
internal sealed record LinkMention(LinkIdentity Identity, string? Title, string? Description, string? ImageUrl)
{
    public const int MaxPerPost = 50;

    private const int MaxTitleLength = 300;
    private const int MaxDescriptionLength = 1000;

    public long Id { get; } = NameId.Of(Identity.CanonicalUrl);

    public static LinkMention Of(LinkIdentity identity, string? title, string? description, string? imageUrl) => new(
        identity,
        OutsideText.Line(title, MaxTitleLength),
        OutsideText.Line(description, MaxDescriptionLength),
        OutsideText.HttpUrl(imageUrl));

    /// <summary>The links that can rank: no GIFs, no bare images, nothing malformed.</summary>
    public static LinkMention[] In(IEnumerable<PostLink> links) =>
    [
        .. links.Select(link =>
            LinkIdentity.Of(link.Url) is { IsMedia: false } page ? Of(page, link.Title, link.Description, link.ImageUrl) : null)
            .OfType<LinkMention>()
            .Take(MaxPerPost),
    ];
}
