using System.Text.Json;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Weir.Contracts.Messages;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Linking;

/// <summary>
/// Reads the links, the text and the sharer out of a Mastodon status, as a <see cref="StatusShared"/> event.
/// </summary>
internal static class SharedStatus
{
    private const int MaxLinks = 10;
    private const int MaxTextLength = 3000;
    private const int MaxHtmlLength = 20_000;
    private const int MaxHandleLength = 300;
    private const int MaxDisplayNameLength = 200;
    private const int MaxLanguageLength = 20;

    /// <summary>
    /// A parser opens every unclosed tag again in each later paragraph, so the tree can grow as the square of this.
    /// </summary>
    private const int MaxTags = 500;

    /// <summary>Returns null unless both the entry and its post are public, and the post links to a page.</summary>
    public static StatusShared? Read(JsonElement status, Reader reader, LinkedAccount account, DateTimeOffset now)
    {
        var post = MastodonJson.PostOf(status);
        var sharer = status.Member("account");
        var uri = status.Text("uri", LinkIdentity.MaxUrlLength);
        var profileUrl = OutsideText.HttpUrl(sharer.Text("url"));
        var isPublic = status.Text("visibility") == "public" && post.Text("visibility") == "public";
        if (!isPublic || string.IsNullOrEmpty(uri) || profileUrl is null)
        {
            return null;
        }

        using var html = ParseContent(post);
        var links = LinksOf(post, html);
        if (links.Count == 0)
        {
            return null;
        }

        // An account on the reader's own server is named without that server.
        var name = sharer.Text("acct", MaxHandleLength) ?? "";
        var claimedAt = MastodonJson.ParseTime(status.Text("created_at"));
        return new StatusShared
        {
            Member = account.Member,
            LinkedAt = account.LinkedAt,
            Uri = uri,
            Entry = reader.KeyOfEntry(MastodonJson.IdOf(status) ?? uri).Value,
            Boosted = MastodonJson.IsBoost(status) ? reader.KeyOfEntry(MastodonJson.IdOf(post) ?? "").Value : null,
            Sharer = profileUrl,
            Handle = name.Contains('@') ? name : $"{name}@{new Uri(profileUrl).Host}",
            DisplayName = OutsideText.Line(sharer.Text("display_name"), MaxDisplayNameLength),
            AvatarUrl = OutsideText.HttpUrl(sharer.Text("avatar_static") ?? sharer.Text("avatar")),
            Text = OutsideText.Clean(html.DocumentElement.TextContent.Trim(), MaxTextLength),
            Language = post.Text("language", MaxLanguageLength),
            Links = links,
            CreatedAt = claimedAt < now ? claimedAt.Value : now,
        };
    }

    private static IDocument ParseContent(JsonElement post)
    {
        var markup = (post.Text("content", MaxHtmlLength) ?? "").Split('<').Take(1 + MaxTags);
        var html = new HtmlParser().ParseDocument(string.Join('<', markup));

        // For apps that know no quotes, servers add a link to the quoted status. It is not a share.
        foreach (var element in html.QuerySelectorAll(".quote-inline, script, style").ToList())
        {
            element.Remove();
        }

        // Without this, the plain text would lose its line breaks.
        foreach (var element in html.QuerySelectorAll("br, p").ToList())
        {
            element.Before(html.CreateTextNode("\n"));
        }

        return html;
    }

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
        if (card.Text("url") is not { } cardUrl || LinkIdentity.Of(cardUrl) is not { } page)
        {
            return links;
        }

        // The server makes the card from the first link, under the URL that it redirects to. So the card replaces the
        // link to the same page if there is one, and otherwise the first.
        if (links.Count > 0)
        {
            var same = links.FindIndex(link => LinkIdentity.Of(link.Url)!.CanonicalUrl == page.CanonicalUrl);
            links.RemoveAt(Math.Max(same, 0));
        }

        links.Insert(
            0, new Card(card.Text("title"), card.Text("description"), card.Text("image")).Clean().ToPostLink(cardUrl));
        return links;
    }
}
