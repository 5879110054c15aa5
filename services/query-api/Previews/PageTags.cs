using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace Weir.QueryApi.Previews;

/// <summary>
/// The tags that describe a page, wherever in it they stand. They are taken from the token stream: building a tree of a stranger's
/// page would cost time and stack in proportion to how deeply it nests.
/// </summary>
internal sealed class PageTags
{
    private readonly Dictionary<string, string> _meta = new(StringComparer.OrdinalIgnoreCase);

    public string? Title { get; private set; }

    public string? Canonical { get; private set; }

    public List<string> LinkedData { get; } = [];

    public static PageTags In(string html)
    {
        var tags = new PageTags();
        using var source = new TextSource(html);
        using var tokenizer = new HtmlTokenizer(source, AngleSharp.Html.HtmlEntityProvider.ResolverExtended);
        var inDrawing = false;
        for (var token = tokenizer.Get(); token.Type != HtmlTokenType.EndOfFile; token = tokenizer.Get())
        {
            inDrawing = token is HtmlTagToken { Name: "svg" } svg ? token.Type == HtmlTokenType.StartTag && !svg.IsSelfClosing : inDrawing;
            if (token is HtmlTagToken { Type: HtmlTokenType.StartTag } tag && !inDrawing)
            {
                tags.Take(tag, tokenizer);
            }
        }

        return tags;
    }

    /// <summary>The first of these that the page has.</summary>
    public string? Meta(params string[] names) => names.Select(_meta.GetValueOrDefault).FirstOrDefault(content => content is not null);

    private void Take(HtmlTagToken tag, HtmlTokenizer tokenizer)
    {
        switch (tag.Name)
        {
            case "meta" when tag.GetAttribute("content") is var content && !string.IsNullOrWhiteSpace(content):
                _meta.TryAdd(tag.GetAttribute("property").Trim(), content);
                _meta.TryAdd(tag.GetAttribute("name").Trim(), content);
                break;
            case "link" when tag.GetAttribute("rel").Trim().Equals("canonical", StringComparison.OrdinalIgnoreCase):
                Canonical ??= tag.GetAttribute("href");
                break;
            case "title" or "textarea":
                var text = TextOf(tokenizer, HtmlParseMode.RCData);
                Title ??= tag.Name == "title" && !string.IsNullOrWhiteSpace(text) ? text : null;
                break;
            case "script" or "style":
                var code = TextOf(tokenizer, tag.Name == "script" ? HtmlParseMode.Script : HtmlParseMode.Rawtext);
                LinkedData.AddRange(tag.GetAttribute("type").Contains("ld+json", StringComparison.OrdinalIgnoreCase) ? [code] : []);
                break;
        }
    }

    // It is the tree builder that knows which elements hold text and not markup, so that falls to this class.
    private static string TextOf(HtmlTokenizer tokenizer, HtmlParseMode mode)
    {
        tokenizer.State = mode;
        var text = new System.Text.StringBuilder();
        for (var token = tokenizer.Get(); token.Type == HtmlTokenType.Character; token = tokenizer.Get())
        {
            text.Append(token.Data);
        }

        tokenizer.State = HtmlParseMode.PCData;
        return text.ToString();
    }
}
