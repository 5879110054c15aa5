using System.ComponentModel.DataAnnotations.Schema;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.ActivityFanout.Activities;

/// <summary>
/// The text and the link that a client draws for an activity. Activities and additions both have them.
/// </summary>
internal record Content
{
    public const int MaxTextLength = 10_000;

    /// <summary>One of the <see cref="Sources"/>, or the name that an app gave.</summary>
    public string Source { get; init; } = "";

    public string Text { get; init; } = "";

    public UrlType UrlType { get; init; }

    public LinkId? LinkId { get; init; }

    public string? Url { get; init; }

    public string? Site { get; init; }

    public Card Card { get; init; } = Card.Empty;

    [NotMapped]
    public PostLink? Link => Url is null ? null : Card.ToPostLink(Url);

    /// <summary>Cleans outside text, drops a link that is not to a web page, and infers a missing URL type.</summary>
    public static Content Of(string source, string text, PostLink? link, UrlType type = UrlType.Unspecified)
    {
        var content = new Content { Source = source, Text = OutsideText.Clean(text, MaxTextLength), UrlType = type };
        if (link is null || LinkIdentity.Of(link.Url) is not { } page)
        {
            return content;
        }

        return content with
        {
            UrlType = type == UrlType.Unspecified ? UrlTypes.Infer(page) : type,
            LinkId = Shared.Ids.LinkId.Of(page),
            Url = OutsideText.Clean(link.Url.Trim(), LinkIdentity.MaxUrlLength),
            Site = page.Site,
            Card = Card.Of(link),
        };
    }

    /// <summary>Returns a copy of <paramref name="row"/> that has this content.</summary>
    public T CopyTo<T>(T row)
        where T : Content => row with
        {
            Source = Source,
            Text = Text,
            UrlType = UrlType,
            LinkId = LinkId,
            Url = Url,
            Site = Site,
            Card = Card,
        };
}
