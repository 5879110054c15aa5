using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Weir.DedupProxy.Tests;

internal sealed record Page(HttpResponseMessage Reply, string Body)
{
    public string[] Ids => [.. JsonElement.Parse(Body).EnumerateArray().Select(status => status.GetProperty("id").GetString()!)];

    public string? Link(string relation) => Reply.Headers.TryGetValues("Link", out var links)
        ? Regex.Match(links.Single(), $"<([^>]*)>; rel=\"{relation}\"").Groups[1].Value
        : null;
}

/// <summary>A Mastodon app on one device.</summary>
internal sealed class App(ServiceHost proxy, string? token)
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler
    {
        UseProxy = false,
        UseCookies = false,
        AllowAutoRedirect = false,
        AutomaticDecompression = DecompressionMethods.GZip,
    });

    public Task<Page> HomeAsync(string query = "") => GetAsync($"/api/v1/timelines/home?{query}");

    public Task<Page> GetAsync(string url, params string[] headers) => SendAsync(HttpMethod.Get, url, null, headers);

    /// <param name="headers">Each is <c>Name: value</c>.</param>
    public async Task<Page> SendAsync(HttpMethod method, string url, HttpContent? content = null, params string[] headers)
    {
        var reply = await Http.SendAsync(Request(method, url, content, headers));
        return new Page(reply, await reply.Content.ReadAsStringAsync());
    }

    public async Task<StreamReader> OpenEventsAsync(string url, params string[] headers)
    {
        var reply = await Http.SendAsync(Request(HttpMethod.Get, url, null, headers), HttpCompletionOption.ResponseHeadersRead);
        return new StreamReader(await reply.Content.ReadAsStreamAsync());
    }

    private HttpRequestMessage Request(HttpMethod method, string url, HttpContent? content, string[] headers)
    {
        var request = new HttpRequestMessage(method, new Uri(proxy.Http.BaseAddress!, url)) { Content = content };
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Split(": ")[0], header.Split(": ")[1]));
        return request;
    }
}
