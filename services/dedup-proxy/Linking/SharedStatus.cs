using System.Text.Json;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Weir.Contracts.Messages;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Linking;

/// <summary>Reads the share, if any, in a timeline's entry.</summary>
internal static class SharedStatus
{
    private const int MaxLinks = 10;
    private const int MaxTextLength = 3000;
    private const int MaxHtmlLength = 20_000;

    /// <summary>A parser opens every unclosed tag again in each later paragraph, so the tree can grow as the square of this.</summary>
    private const int MaxTags = 500;

    /// <summary>Null unless both the entry and its post are public, and the post links to a page.</summary>
    public static StatusShared? Read(JsonElement status, Reader reader, LinkedAccount account, DateTimeOffset now)
    {
        var (post, sharer) = (MastodonJson.PostOf(status), status.Member("account"));
        if (status.Text("visibility") != "public" || post.Text("visibility") != "public"
            || status.Text("uri", LinkIdentity.MaxUrlLength) is not { Length: > 0 } uri
            || OutsideText.HttpUrl(sharer.Text("url")) is not { } profile)
        {
            return null;
        }

        var markup = (post.Text("content", MaxHtmlLength) ?? "").Split('<').Take(1 + MaxTags);
        using var html = new HtmlParser().ParseDocument(string.Join('<', markup));

        // For apps that know no quotes, servers add a link to the quoted status. Line breaks would vanish from the text.
        html.QuerySelectorAll(".quote-inline, script, style").ToList().ForEach(element => element.Remove());
        html.QuerySelectorAll("br, p").ToList().ForEach(element => element.Before(html.CreateTextNode("\n")));
        var name = sharer.Text("acct", 300) ?? "";
        return LinksOf(post, html) is not [_, ..] links ? null : new StatusShared
        {
            Member = account.Member,
            LinkedAt = account.LinkedAt,
            Uri = uri,
            Entry = reader.KeyOf(MastodonJson.IdOf(status) ?? uri),
            Boosted = MastodonJson.IsBoost(status) ? reader.KeyOf(MastodonJson.IdOf(post) ?? "") : null,
            Sharer = profile,
            Handle = name.Contains('@') ? name : $"{name}@{new Uri(profile).Host}",
            DisplayName = OutsideText.Line(sharer.Text("display_name"), 200),
            AvatarUrl = OutsideText.HttpUrl(sharer.Text("avatar_static") ?? sharer.Text("avatar")),
            Text = OutsideText.Clean(html.DocumentElement.TextContent.Trim(), MaxTextLength),
            Language = post.Text("language", 20),
            Links = links,
            CreatedAt = MastodonJson.TimeOf(status, "created_at") is { } claimed && claimed < now ? claimed : now,
        };
    }

    /// <summary>A card is made from the first link, under the URL that it redirects to, so it stands in for that one.</summary>
    private static List<PostLink> LinksOf(JsonElement post, IDocument html)
    {
        var mentioned = post.Items("mentions").Select(mention => mention.Text("url")).ToHashSet();
        var links = html.QuerySelectorAll("a[href]:not(.mention):not(.hashtag):not([rel~=tag])")
            .Select(anchor => anchor.GetAttribute("href")!)
            .Where(url => !mentioned.Contains(url) && LinkIdentity.Of(url) is not null)
            .Distinct()
            .Take(MaxLinks)
            .Select(url => new PostLink(url))
            .ToList();
        var card = post.Member("card");
        if (card.Text("url") is { } target && LinkIdentity.Of(target) is { } page)
        {
            var same = links.FindIndex(link => LinkIdentity.Of(link.Url)!.CanonicalUrl == page.CanonicalUrl);
            links = [.. links.Where((_, index) => index != Math.Max(same, 0))];
            var (title, description) = (OutsideText.Line(card.Text("title"), 500), OutsideText.Line(card.Text("description"), 1000));
            links.Insert(0, new PostLink(target, title, description, OutsideText.HttpUrl(card.Text("image"))));
        }

        return links;
    }
}
