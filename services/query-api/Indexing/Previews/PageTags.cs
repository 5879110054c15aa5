using System.Text;
using AngleSharp.Html;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>
/// The tags that describe a page, wherever in it they stand. They are read from the stream of tokens, because building
/// a tree of a stranger's page would cost time and stack in proportion to how deeply it nests.
/// </summary>
internal sealed class PageTags
{
    private readonly Dictionary<string, string> _meta = new(StringComparer.OrdinalIgnoreCase);

    public string? Title { get; private set; }

    /// <summary>The address in <c>&lt;link rel="canonical"&gt;</c>.</summary>
    public string? Canonical { get; private set; }

    /// <summary>The text of each JSON-LD script.</summary>
    public List<string> LinkedData { get; } = [];

    public static PageTags In(string html)
    {
        var tags = new PageTags();
        using var source = new TextSource(html);
        using var tokenizer = new HtmlTokenizer(source, HtmlEntityProvider.ResolverExtended);

        // An SVG drawing has <title> elements of its own, which are not the page's.
        var isInSvg = false;
        for (var token = tokenizer.Get(); token.Type != HtmlTokenType.EndOfFile; token = tokenizer.Get())
        {
            if (token is not HtmlTagToken tag)
            {
                continue;
            }

            var isStart = tag.Type == HtmlTokenType.StartTag;
            if (tag.Name == "svg")
            {
                isInSvg = isStart && !tag.IsSelfClosing;
            }
            else if (isStart && !isInSvg)
            {
                tags.Read(tag, tokenizer);
            }
        }

        return tags;
    }

    /// <summary>Returns the content of the first of these meta tags that the page has.</summary>
    public string? Meta(params string[] names) =>
        names.Select(_meta.GetValueOrDefault).FirstOrDefault(content => content is not null);

    /// <summary>
    /// Reads an element that holds text and not markup. A tree builder would tell the tokenizer which those are, so
    /// that falls to this class.
    /// </summary>
    private static string ReadText(HtmlTokenizer tokenizer, HtmlParseMode mode)
    {
        tokenizer.State = mode;
        var text = new StringBuilder();
        for (var token = tokenizer.Get(); token.Type == HtmlTokenType.Character; token = tokenizer.Get())
        {
            text.Append(token.Data);
        }

        tokenizer.State = HtmlParseMode.PCData;
        return text.ToString();
    }

    private void Read(HtmlTagToken tag, HtmlTokenizer tokenizer)
    {
        switch (tag.Name)
        {
            case "meta":
                var content = tag.GetAttribute("content");
                if (!string.IsNullOrWhiteSpace(content))
                {
                    _meta.TryAdd(tag.GetAttribute("property").Trim(), content);
                    _meta.TryAdd(tag.GetAttribute("name").Trim(), content);
                }

                break;
            case "link" when tag.GetAttribute("rel").Trim().Equals("canonical", StringComparison.OrdinalIgnoreCase):
                Canonical ??= tag.GetAttribute("href");
                break;
            case "title":
                var title = ReadText(tokenizer, HtmlParseMode.RCData);
                Title ??= string.IsNullOrWhiteSpace(title) ? null : title;
                break;
            case "script":
                var script = ReadText(tokenizer, HtmlParseMode.Script);
                if (tag.GetAttribute("type").Contains("ld+json", StringComparison.OrdinalIgnoreCase))
                {
                    LinkedData.Add(script);
                }

                break;
            case "textarea":
                ReadText(tokenizer, HtmlParseMode.RCData);
                break;
            case "style":
                ReadText(tokenizer, HtmlParseMode.Rawtext);
                break;
        }
    }
}
