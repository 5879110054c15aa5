using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>Reads who is on a list from the AppView, and makes the copy agree.</summary>
internal sealed class ListReader(
    XrpcClient bluesky, SourceBudget budget, SourceItems items, IOptions<SourceOptions> options, TimeProvider clock)
{
    private const int PageSize = 100;

    /// <summary>The AppView may be this far behind the stream, so what the stream told since then stands.</summary>
    private static readonly TimeSpan IndexingLag = TimeSpan.FromMinutes(5);

    /// <summary>Returns false if the list has more accounts than are read.</summary>
    public async Task<bool> ReadAsync(StoredSource list, CancellationToken cancellation)
    {
        var startedAt = clock.GetUtcNow();
        string? cursor = null;
        var pagesLeft = (options.Value.MaxAccounts + PageSize - 1) / PageSize;
        do
        {
            await budget.WaitTurnAsync(cancellation);
            var page = await bluesky.AppViewAsync(
                "app.bsky.graph.getList",
                [("list", list.Uri), ("limit", $"{PageSize}"), ("cursor", cursor)],
                cancellation);
            await items.PutAsync(
                page.RequiredItems("items").Select(item => ItemOf(list, item, startedAt)).OfType<SourceItem>(),
                cancellation);
            cursor = XrpcClient.NextCursor(page, cursor);
        }
        while (cursor is not null && --pagesLeft > 0);

        await items.DeleteUnseenAsync(list.Id, startedAt - IndexingLag, cancellation);
        await items.AnnounceAsync([list.Id], cancellation);
        return cursor is null;
    }

    private static SourceItem? ItemOf(StoredSource list, JsonElement view, DateTimeOffset now) =>
        view.Text("uri") is { } uri && view.Member("subject").Text("did") is var did && Syntax.IsDid(did)
            ? new SourceItem(list.Id, NameId.Of(uri), AccountId.Of(did), did, now)
            : null;
}
