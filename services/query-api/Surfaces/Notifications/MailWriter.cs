using System.Text;
using System.Xml.Linq;
using MimeKit;
using Weir.QueryApi.Access;
using Weir.QueryApi.Surfaces.Atom;
using Weir.Shared.Text;
using Weir.V1;
using static Weir.QueryApi.Surfaces.Atom.AtomDocument;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>Writes each kind of mail, as HTML and as text.</summary>
internal sealed class MailWriter(LinkHtml html, Destinations destinations, PublicUrls urls)
{
    private const int MaxSubjectLength = 150;

    public MimeMessage Confirmation(Destination destination, Delivery delivery)
    {
        const string Request = "Somebody asked Weir to send their top links to this address. If that was you:";
        const string Otherwise = "If it was not you, do nothing. This address gets nothing else until it is confirmed.";
        var url = $"{urls.Origin}/mail/confirm?code={destinations.ConfirmationCodeIn(delivery)}";
        return Write(
            destination,
            delivery,
            "Confirm your address for Weir",
            [
                Element("p", Request),
                Element("p", LinkHtml.Anchor(url, "Confirm this address")),
                LinkHtml.Note(Otherwise),
            ],
            $"{Request}\n\n{url}\n\n{Otherwise}\n");
    }

    public MimeMessage Digest(Destination destination, Delivery delivery, Digest digest)
    {
        var text = new StringBuilder();
        foreach (var (source, links) in digest.Sections)
        {
            text.Append(source?.Name ?? "Your network").Append("\n\n");
            text.AppendJoin("", links.Select(link => TextOf(link, source)));
        }

        return WriteSubscribed(destination, delivery, digest.Title, [.. html.Of(digest)], text.ToString());
    }

    public MimeMessage Alerts(Destination destination, Delivery delivery, List<MetAlert> alerts) => WriteSubscribed(
        destination,
        delivery,
        MetAlert.TitleOf(alerts),
        [LinkHtml.List(alerts.Select(met => html.WithHeadline(met.Link, source: null).Append(LinkHtml.Note(met.Why))))],
        string.Concat(alerts.Select(met => $"{met.Why}\n{TextOf(met.Link, source: null)}")));

    private string TextOf(Link link, Source? source)
    {
        string[] lines =
        [
            Words.Title(link),
            link.Url,
            .. link.Comments.Select(
                comment => $"> {Words.Name(Words.ProfileOf(comment.Sharer))}: {Words.Comment(comment)}"),
            $"{Words.SharedBy(link)}: {urls.LinkPage(link.CanonicalUrl, source?.Id ?? "")}",
        ];
        return $"{string.Join('\n', lines)}\n\n";
    }

    /// <summary>Adds the way out, as a link and as the headers of RFC 8058 for a mail program's own button.</summary>
    private MimeMessage WriteSubscribed(
        Destination destination, Delivery delivery, string subject, XElement[] content, string text)
    {
        var url = $"{urls.Origin}/mail/unsubscribe?code={destinations.UnsubscribeCodeFor(destination, delivery.Kind)}";
        var footer = LinkHtml.Note(
            LinkHtml.Anchor(urls.Origin, "Open Weir"),
            " · ",
            LinkHtml.Anchor($"{urls.Origin}/settings#mail", "Settings"),
            " · ",
            LinkHtml.Anchor(url, "Unsubscribe"));
        var message = Write(
            destination,
            delivery,
            subject,
            [.. content, Element("div", LinkHtml.Style("margin-top:24px"), footer)],
            $"{text}Open Weir: {urls.Origin}\nUnsubscribe: {url}\n");
        message.Headers.Add(HeaderId.ListUnsubscribe, $"<{url}>");
        message.Headers.Add(HeaderId.ListUnsubscribePost, "List-Unsubscribe=One-Click");
        return message;
    }

    private MimeMessage Write(
        Destination destination, Delivery delivery, string subject, XElement[] content, string text)
    {
        var page = Element(
            "html",
            new XAttribute("lang", "en"),
            Element(
                "head",
                Element("meta", new XAttribute("charset", "utf-8")),
                Meta("viewport", "width=device-width"),
                Meta("color-scheme", "light dark"),
                Element("title", subject)),
            Element(
                "body",
                LinkHtml.Style("max-width:560px;margin:0 auto;padding:16px;font:16px/1.5 system-ui,Arial,sans-serif"),
                Element("h1", LinkHtml.Style("font:bold 26px/1.2 Georgia,serif"), subject),
                content));
        var body = new BodyBuilder
        {
            TextBody = text,
            HtmlBody = $"<!DOCTYPE html>{page.ToString(SaveOptions.DisableFormatting)}",
        };

        // If a replica dies between sending and recording, the second copy has the same id, and mail programs drop it.
        var message = new MimeMessage
        {
            Subject = OutsideText.Line(subject, MaxSubjectLength) ?? "Weir",
            Body = body.ToMessageBody(),
            MessageId = $"{destination.Id:N}.{delivery.Kind:D}.{delivery.Subject:x}@{new Uri(urls.Origin).IdnHost}",
        };
        message.Headers.Add("Auto-Submitted", "auto-generated");
        return message;

        static XElement Meta(string name, string value) =>
            Element("meta", new XAttribute("name", name), new XAttribute("content", value));
    }
}
