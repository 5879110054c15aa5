using System.Xml.Linq;
using Weir.QueryApi.Access;
using Weir.V1;
using static Weir.QueryApi.Surfaces.Atom.AtomDocument;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>
/// Writes links as XHTML for feed readers and mail programs. Those load no style sheet, so each element has its own
/// style, and sets no colour that a dark theme would have to undo.
/// </summary>
internal sealed class LinkHtml(PublicUrls urls)
{
    private const int MaxSummaryLength = 240;

    private const string Faint = "margin:4px 0;font-size:14px;opacity:.75";
    private const string Headline = "font:bold 20px/1.25 Georgia,serif;color:inherit;text-decoration:none";
    private const string Picture =
        "display:block;width:100%;max-width:560px;height:auto;border-radius:10px;margin:10px 0";
    private const string Comment = "margin:8px 0;padding-left:12px;border-left:3px solid #8886;font-size:15px";

    public static XAttribute Style(string css) => new("style", css);

    public static XElement Anchor(string url, string text) => Element("a", new XAttribute("href", url), text);

    public static XElement Note(params object?[] content) => Element("p", Style(Faint), content);

    public IEnumerable<XElement> Of(Digest digest) => digest.Sections.SelectMany(section => new[]
    {
        Element("h2", Style("margin:32px 0 0;font-size:16px"), section.Source?.Name ?? "Your network"),
        List(section.Links.Select(link => WithHeadline(link, section.Source))),
    });

    public static XElement List(IEnumerable<IEnumerable<XElement>> items) => Element(
        "ol",
        Style("margin:0;padding:0;list-style:none"),
        items.Select(item => Element("li", Style("padding:20px 0;border-bottom:1px solid #8884"), item)));

    public IEnumerable<XElement> WithHeadline(Link link, Source? source) =>
        Body(link, source).Prepend(Element("a", new XAttribute("href", link.Url), Style(Headline), Words.Title(link)));

    /// <summary>
    /// Returns all but the headline: the picture, who shared it, what they said, and a link to the rest.
    /// </summary>
    public IEnumerable<XElement> Body(Link link, Source? source)
    {
        yield return Note(Words.Site(link), link.Author == "" ? null : $" · {link.Author}");
        if (link.ImageUrl != "")
        {
            yield return Element(
                "img", new XAttribute("src", link.ImageUrl), new XAttribute("alt", ""), Style(Picture));
        }

        if (link.Description != "")
        {
            yield return Element("p", Style("margin:8px 0"), Words.Shorten(link.Description, MaxSummaryLength));
        }

        foreach (var comment in link.Comments)
        {
            var name = Words.Name(Words.ProfileOf(comment.Sharer));
            yield return Element("blockquote", Style(Comment), Element("strong", $"{name}: "), Words.Comment(comment));
        }

        yield return Note(
            $"{Words.SharedBy(link)}. ",
            Anchor(urls.LinkPage(link.CanonicalUrl, source?.Id ?? ""), $"See {Words.Count(link.Shares, "share")}"),
            link.GiftUrl == "" ? null : new object[] { " · ", Anchor(link.GiftUrl, "Read with a gift link") });
    }
}
