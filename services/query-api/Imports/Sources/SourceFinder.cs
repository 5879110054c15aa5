using System.Text.Json;
using Grpc.Core;
using Weir.Shared.Atproto;
using Weir.Shared.Outbound;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>A list, a starter pack or a custom feed that Bluesky has.</summary>
/// <param name="ContentUri">The list or the feed that is read for it.</param>
internal sealed record FoundSource(SourceKind Kind, string Uri, string Name, string ContentUri)
{
    private const int MaxNameLength = 100;

    public static string NameOf(string? text) => OutsideText.Line(text, MaxNameLength) ?? "Untitled";
}

/// <summary>Asks Bluesky what a pasted address stands for.</summary>
internal sealed class SourceFinder(XrpcClient bluesky, IHttpClientFactory clients)
{
    /// <exception cref="RpcException">
    /// It is no such address, or Bluesky has nothing there or does not answer.
    /// </exception>
    public async Task<FoundSource> FindAsync(string pasted, CancellationToken cancellation)
    {
        var address = SourceAddress.Parse(pasted)
            ?? SourceAddress.Parse(await ExpandShortLinkAsync(pasted, cancellation))
            ?? throw RpcErrors.Invalid(
                "url",
                $"{OutsideText.Quote(pasted)} is not the address of a Bluesky list, starter pack or feed, "
                    + "such as https://bsky.app/profile/name.bsky.social/lists/3abc.");
        try
        {
            var owner = Syntax.IsDid(address.Owner)
                ? address.Owner
                : await bluesky.ResolveHandleAsync(address.Owner, cancellation);
            return await DescribeAsync(address.Kind, address.UriFor(owner), cancellation);
        }
        catch (XrpcException error)
        {
            throw error.IsRefusal
                ? RpcErrors.NotFound("Bluesky has nothing at that address. It may have been deleted.")
                : RpcErrors.Of(StatusCode.Unavailable, $"Bluesky could not be asked about it. {error.Message}");
        }
    }

    private async Task<FoundSource> DescribeAsync(SourceKind kind, string uri, CancellationToken cancellation)
    {
        switch (kind)
        {
            case SourceKind.List:
                var list = await AskAsync("app.bsky.graph.getList", "list", ("list", uri), ("limit", "1"));
                return new FoundSource(kind, uri, FoundSource.NameOf(list.Text("name")), uri);
            case SourceKind.Feed:
                var feed = await AskAsync("app.bsky.feed.getFeedGenerator", "view", ("feed", uri));
                return new FoundSource(kind, uri, FoundSource.NameOf(feed.Text("displayName")), uri);
            default:
                var view = await AskAsync("app.bsky.graph.getStarterPack", "starterPack", ("starterPack", uri));
                var pack = view.Member("record");
                return SourceAddress.Parse(pack.Text("list")) is { Kind: SourceKind.List } members
                    && Syntax.IsDid(members.Owner)
                    ? new FoundSource(kind, uri, FoundSource.NameOf(pack.Text("name")), members.UriFor(members.Owner))
                    : throw new XrpcException("The starter pack has no list.", isRefusal: true);
        }

        async Task<JsonElement> AskAsync(string method, string member, params (string, string?)[] query) =>
            (await bluesky.AppViewAsync(method, query, cancellation)).Member(member);
    }

    /// <summary>Bluesky's shortener tells where a link leads as JSON, if it is asked for that.</summary>
    private async Task<string?> ExpandShortLinkAsync(string pasted, CancellationToken cancellation)
    {
        if (SourceAddress.ShortLinkIn(pasted) is not { } link)
        {
            return null;
        }

        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, link);
            request.Headers.Accept.ParseAdd("application/json");
            using var reply = await clients.CreateClient(ChosenBy.Stranger).SendAsync(request, cancellation);
            return reply.Headers.Location?.OriginalString
                ?? (await reply.Content.ReadFromJsonAsync<JsonElement>(cancellation)).Text("url");
        }
        catch (Exception error) when (error is HttpRequestException or JsonException or TaskCanceledException)
        {
            throw RpcErrors.Invalid(
                "url", "That short link could not be followed. Open it, and paste the address that it leads to.");
        }
    }
}
