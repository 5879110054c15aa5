using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.ActivityFanout.Activities;

/// <summary>What a client draws of an activity, whichever way it came.</summary>
internal record Content
{
    public const int MaxTextLength = 10_000;

    private const int MaxTitleLength = 500;
    private const int MaxDescriptionLength = 2000;

    public string Source { get; init; } = "";

    public string Text { get; init; } = "";

    public UrlType UrlType { get; init; }

    /// <summary>The name id of the link's canonical URL, by which a viewer can block it.</summary>
    public long? LinkId { get; init; }

    public string? Url { get; init; }

    public string? Site { get; init; }

    public string? Title { get; init; }

    public string? Description { get; init; }

    public string? ImageUrl { get; init; }

    public PostLink? Link => Url is null ? null : new PostLink(Url, Title, Description, ImageUrl);

    /// <summary>Cleans outside text, drops a link that is not a web page's, and infers the URL type if none is given.</summary>
    public static Content Of(string source, string text, PostLink? link, UrlType type = UrlType.Unspecified)
    {
        var content = new Content { Source = source, Text = OutsideText.Clean(text, MaxTextLength), UrlType = type };
        return link is null || LinkIdentity.Of(link.Url) is not { } page ? content : content with
        {
            UrlType = type == UrlType.Unspecified ? UrlTypes.Infer(page) : type,
            LinkId = NameId.Of(page.CanonicalUrl),
            Url = OutsideText.Clean(link.Url.Trim(), LinkIdentity.MaxUrlLength),
            Site = page.Site,
            Title = OutsideText.Line(link.Title, MaxTitleLength),
            Description = OutsideText.Line(link.Description, MaxDescriptionLength),
            ImageUrl = OutsideText.HttpUrl(link.ImageUrl),
        };
    }

    public T CopyTo<T>(T row)
        where T : Content => row with
        {
            Source = Source,
            Text = Text,
            UrlType = UrlType,
            LinkId = LinkId,
            Url = Url,
            Site = Site,
            Title = Title,
            Description = Description,
            ImageUrl = ImageUrl,
        };
}
