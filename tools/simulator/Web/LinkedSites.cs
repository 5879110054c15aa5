using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Web;

/// <summary>
/// Serves the pages that posts link to. A page is found by its path alone, under any host name
/// that reaches the simulator.
/// </summary>
public sealed class LinkedSites
{
    private const string Html = "text/html; charset=utf-8";

    private readonly ConcurrentDictionary<string, RequestDelegate> _pages = new();
    private readonly Func<Uri> _origin;

    internal LinkedSites(Func<Uri> origin) => _origin = origin;

    /// <summary>Serves a path with any handler. The path may include a query.</summary>
    /// <param name="site">Gives the URL the host <c>SITE.localhost</c>.</param>
    /// <returns>The page's URL.</returns>
    public string Serve(string path, RequestDelegate reply, string? site = null)
    {
        _pages[path] = reply;
        var origin = _origin();
        var host = site is null ? origin.Host : $"{site}.localhost";
        return $"http://{host}:{origin.Port}{path}";
    }

    /// <inheritdoc cref="Serve(string, RequestDelegate, string?)"/>
    public string Serve(string path, byte[] body, string contentType = "text/html", string? site = null) =>
        Serve(path, Results.Bytes(body, contentType).ExecuteAsync, site);

    public string Redirect(string path, string target, int status = 301, string? site = null)
    {
        return Serve(path, ReplyAsync, site);

        Task ReplyAsync(HttpContext context)
        {
            context.Response.StatusCode = status;
            context.Response.Headers.Location = target;
            return Task.CompletedTask;
        }
    }

    /// <summary>Serves a page that has a title and nothing else, as a wall does.</summary>
    public string Plain(string path, string title, string? site = null) =>
        Serve(
            path, Encoding.UTF8.GetBytes($"<!doctype html><title>{WebUtility.HtmlEncode(title)}</title>"), Html, site);

    /// <summary>Serves a short URL that redirects to the target, and returns it.</summary>
    public string Shorten(string target, string? site = null)
    {
        // A simulated DID is a hash of a name, so its end gives the same short code in every run.
        var code = Atproto.PlcDid(target)[^7..];
        return Redirect($"/s/{code}", target, site: site);
    }

    /// <summary>Serves a page with Open Graph tags and an image, and returns its URL.</summary>
    public string Article(
        string path,
        string title,
        string description = "",
        string siteName = "Example",
        string? site = null,
        (string Author, DateTimeOffset PublishedAt)? byline = null)
    {
        RequestDelegate draw = context => Results.Text(Illustration.Draw(title), ImageCdn.Svg).ExecuteAsync(context);
        var image = Serve($"/images{path.Split('?')[0]}.svg", draw, site);
        var page = Page(title, description, siteName, image);
        if (byline is var (author, publishedAt))
        {
            page += $"""
                <meta name="author" content="{WebUtility.HtmlEncode(author)}">
                <meta property="article:published_time" content="{Atproto.Datetime(publishedAt)}">
                """;
        }

        return Serve(path, Encoding.UTF8.GetBytes(page), Html, site);
    }

    internal Task ServeAsync(HttpContext context)
    {
        var path = context.Request.Path.Value!;
        var reply = _pages.GetValueOrDefault(path + context.Request.QueryString) ?? _pages.GetValueOrDefault(path);
        reply ??= Results.NotFound().ExecuteAsync;
        return reply(context);
    }

    private static string Page(string title, string description, string siteName, string image)
    {
        title = WebUtility.HtmlEncode(title);
        description = WebUtility.HtmlEncode(description);
        siteName = WebUtility.HtmlEncode(siteName);
        image = WebUtility.HtmlEncode(image);
        return $"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title} | {siteName}</title>
            <meta property="og:type" content="article">
            <meta property="og:title" content="{title}">
            <meta property="og:description" content="{description}">
            <meta property="og:site_name" content="{siteName}">
            <meta property="og:image" content="{image}">
            <body style="max-width: 40rem; margin: 3rem auto; padding: 0 1rem; font: 1.15rem/1.6 Georgia, serif">
            <p>{siteName}</p>
            <h1 style="line-height: 1.2">{title}</h1>
            <img src="{image}" alt="" style="width: 100%">
            <p>{description}</p>
            <p><small>This page, its site and its story are invented.</small></p>
            """;
    }
}
