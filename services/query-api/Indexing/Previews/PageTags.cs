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

    /// <summary>How many elements that frame the content, such as <c>nav</c>, are open.</summary>
    private int _frameDepth;

    /// <summary>For how many more tokens a text is taken as the author's name.</summary>
    private int _authorTokensLeft;

    public string? Title { get; private set; }

    /// <summary>The address in <c>&lt;link rel="canonical"&gt;</c>.</summary>
    public string? Canonical { get; private set; }

    /// <summary>The content of <c>&lt;meta http-equiv="refresh"&gt;</c>.</summary>
    public string? Refresh { get; private set; }

    /// <summary>
    /// The first picture or video poster that is not part of the site's header, navigation or footer.
    /// </summary>
    public string? Picture { get; private set; }

    /// <summary>The name in the first element that is marked as the author.</summary>
    public string? MarkedAuthor { get; private set; }

    /// <summary>The first <c>&lt;time&gt;</c> element's value.</summary>
    public string? MarkedTime { get; private set; }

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
            tags.ReadAuthor(token);
            if (token is not HtmlTagToken tag)
            {
                continue;
            }

            var isStart = tag.Type == HtmlTokenType.StartTag;
            if (tag.Name == "svg")
            {
                isInSvg = isStart && !tag.IsSelfClosing;
            }
            else if (tag.Name is "nav" or "header" or "footer" or "aside")
            {
                tags._frameDepth = Math.Max(0, tags._frameDepth + (isStart ? 1 : -1));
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

    /// <summary>The name is the text of the marked element, or the content of an element just inside it.</summary>
    private void ReadAuthor(HtmlToken token)
    {
        const int TokensToName = 12;
        const int MinNameLength = 3;
        if (MarkedAuthor is not null)
        {
            return;
        }

        if (token is HtmlTagToken { Type: HtmlTokenType.StartTag } tag)
        {
            if (tag.GetAttribute("itemprop") == "author" || (tag.Name == "a" && tag.GetAttribute("rel") == "author"))
            {
                _authorTokensLeft = TokensToName;
            }
            else if (_authorTokensLeft > 0 && tag.GetAttribute("itemprop") == "name")
            {
                MarkedAuthor = tag.GetAttribute("content") is { Length: > 0 } name ? name : null;
            }
        }
        else if (_authorTokensLeft > 0 && token.Type == HtmlTokenType.Character)
        {
            MarkedAuthor = token.Data.Trim().Length >= MinNameLength ? token.Data : null;
        }

        _authorTokensLeft--;
    }

    private void Read(HtmlTagToken tag, HtmlTokenizer tokenizer)
    {
        switch (tag.Name)
        {
            case "meta" when tag.GetAttribute("http-equiv").Equals("refresh", StringComparison.OrdinalIgnoreCase):
                Refresh ??= tag.GetAttribute("content");
                break;
            case "meta":
                var content = tag.GetAttribute("content");
                if (!string.IsNullOrWhiteSpace(content))
                {
                    _meta.TryAdd(tag.GetAttribute("property").Trim(), content);
                    _meta.TryAdd(tag.GetAttribute("name").Trim(), content);
                    _meta.TryAdd(tag.GetAttribute("itemprop").Trim(), content);
                }

                break;
            case "link" when tag.GetAttribute("rel").Trim().Equals("canonical", StringComparison.OrdinalIgnoreCase):
                Canonical ??= tag.GetAttribute("href");
                break;
            case "link" when tag.GetAttribute("rel") == "image_src":
                _meta.TryAdd("image_src", tag.GetAttribute("href"));
                break;
            case "video" when _frameDepth == 0 && tag.GetAttribute("poster") is { Length: > 0 } poster:
                Picture ??= poster;
                break;
            case "img" when _frameDepth == 0 && Picture is null && !Decorations.Includes(tag):
                Picture = tag.GetAttribute("src") is { Length: > 0 } source ? source : null;
                break;
            case "time" when tag.GetAttribute("datetime") is { Length: > 0 } time:
                MarkedTime ??= time;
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
