using Microsoft.AspNetCore.WebUtilities;
using Weir.QueryApi.Surfaces.Atom;
using Weir.Shared.Rpc;
using Weir.Shared.Text;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>Knows the addresses and the messages of ntfy, Slack and Discord.</summary>
internal static class Webhooks
{
    private const string Greeting = "Weir will post your alerts here.";
    private const int MaxUrlLength = 2000;

    // Discord takes 256 characters in a title, and 6,000 in a message. ntfy takes 4,096 bytes.
    private const int MaxTitleLength = 200;
    private const int MaxNtfyLength = 1300;

    /// <summary>Reads a webhook as a member gives it. A host that names its service outranks their choice.</summary>
    public static (DestinationKind Kind, Uri Url) Read(string chosenKind, string typed)
    {
        var text = typed.Trim().Trim('<', '>', '"');
        text = text.Contains("://", StringComparison.Ordinal) ? text : $"https://{text}";
        if (OutsideText.HttpUrl(text) is not { Length: <= MaxUrlLength } address
            || new Uri(address).AbsolutePath == "/")
        {
            throw RpcErrors.Invalid(
                "webhook", $"{OutsideText.Quote(typed)} is not a webhook's address, such as https://ntfy.sh/my-topic.");
        }

        var url = new Uri(address);
        var kind = (url.Host, chosenKind) switch
        {
            ("hooks.slack.com", _) => DestinationKind.Slack,
            ("discord.com" or "discordapp.com", _) => DestinationKind.Discord,
            ("ntfy.sh", _) => DestinationKind.Ntfy,
            (_, "slack") => DestinationKind.Slack,
            (_, "discord") => DestinationKind.Discord,
            _ => DestinationKind.Ntfy,
        };
        return (kind, url);
    }

    /// <param name="alerts">With none, it is the greeting that shows that the webhook works.</param>
    public static HttpRequestMessage RequestFor(DestinationKind kind, Uri url, List<MetAlert> alerts) => kind switch
    {
        DestinationKind.Slack => new HttpRequestMessage(HttpMethod.Post, url) { Content = ForSlack(alerts) },
        DestinationKind.Discord => new HttpRequestMessage(HttpMethod.Post, url) { Content = ForDiscord(alerts) },
        _ => ForNtfy(url, alerts),
    };

    private static string TitleOf(MetAlert met) => Words.Shorten(Words.Title(met.Link), MaxTitleLength);

    private static string NoteOn(MetAlert met) => $"{Words.Site(met.Link)} · {Words.SharedBy(met.Link)}";

    /// <summary>Slack reads angle brackets as links and mentions, so outside text has them escaped.</summary>
    private static JsonContent ForSlack(List<MetAlert> alerts)
    {
        var lines = alerts.Select(
            met => $"<{Escape(met.Link.Url).Replace("|", "%7C")}|{Escape(TitleOf(met))}>\n{Escape(NoteOn(met))}");
        return JsonContent.Create(new { text = alerts.Count == 0 ? Greeting : string.Join("\n\n", lines) });

        static string Escape(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");
    }

    /// <summary>A title and a footer can neither mention anyone nor hide a link.</summary>
    private static JsonContent ForDiscord(List<MetAlert> alerts) => JsonContent.Create(new
    {
        content = alerts.Count == 0 ? Greeting : "",
        embeds = alerts.Select(met => new
        {
            title = TitleOf(met),
            url = met.Link.Url,
            footer = new { text = Words.Shorten(NoteOn(met), MaxTitleLength) },
        }),
        allowed_mentions = new { parse = Array.Empty<string>() },
    });

    /// <summary>The title goes in the query, because a header could not hold every script.</summary>
    private static HttpRequestMessage ForNtfy(Uri topic, List<MetAlert> alerts)
    {
        var query = new Dictionary<string, string?>
        {
            ["title"] = alerts.Count == 0 ? "Weir" : Words.Shorten(MetAlert.TitleOf(alerts), MaxTitleLength),
            ["click"] = alerts.FirstOrDefault()?.Link.Url,
        };
        var body = alerts switch
        {
            [] => Greeting,
            [var only] => NoteOn(only),
            _ => string.Join("\n\n", alerts.Select(met => $"{TitleOf(met)}\n{met.Link.Url}")),
        };
        return new HttpRequestMessage(HttpMethod.Post, QueryHelpers.AddQueryString(topic.AbsoluteUri, query))
        {
            Content = new StringContent(Words.Shorten(body, MaxNtfyLength)),
        };
    }
}
