using System.Text.Json;
using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Access.OAuth;
using Weir.QueryApi.Imports.Sources;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Imports.Mutes;

/// <summary>
/// Reads each member's mutes and saved feeds from their own server, again and again. They are no records, so the
/// stream never tells of them. An import that fails changes nothing.
/// </summary>
internal sealed class MuteImporter(
    BlueskySessions sessions,
    MuteImports imports,
    SourceFinder finder,
    SourceBudget budget,
    IOptions<SignInOptions> options,
    TimeProvider clock) : IWorker
{
    // A page has 100 entries.
    private const int MaxAccountPages = 200;
    private const int MaxListPages = 1;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        if (await sessions.LeaseImportAsync(cancellation) is not { } session)
        {
            return false;
        }

        OAuthException? failure = null;
        try
        {
            await ImportAsync(session.Member, cancellation);
        }
        catch (Exception error) when (error is OAuthException or XrpcException)
        {
            failure = error as OAuthException ?? new OAuthException(error.Message);
        }

        await sessions.FinishImportAsync(session, options.Value.ImportInterval, failure, cancellation);
        return true;
    }

    private static FoundSource? ToMutedList(JsonElement view) =>
        SourceAddress.Parse(view.Text("uri")) is { Kind: SourceKind.List } list
        && Syntax.IsDid(list.Owner)
        && list.UriFor(list.Owner) is var uri
            ? new FoundSource(SourceKind.List, uri, FoundSource.NameOf(view.Text("name")), uri)
            : null;

    private async Task ImportAsync(string member, CancellationToken cancellation)
    {
        var startedAt = clock.GetUtcNow();
        var preferences = await sessions.QueryAsync(member, "app.bsky.actor.getPreferences", cancellation);
        var accounts = await ReadAllAsync(member, "app.bsky.graph.getMutes", "mutes", MaxAccountPages, cancellation);
        var lists = await ReadAllAsync(member, "app.bsky.graph.getListMutes", "lists", MaxListPages, cancellation);
        var earlier = await imports.FindAsync(member, cancellation);

        var import = new MuteImport
        {
            MemberId = AccountId.Of(member),
            Member = member,
            ImportedAt = startedAt,
            Accounts = [.. accounts.Select(view => view.Text("did")).OfType<string>().Where(Syntax.IsDid).Distinct()],
            Words = Preferences.MutedWordsIn(preferences),
            Saved = await NameAsync(Preferences.SavedIn(preferences), earlier?.Saved ?? [], cancellation),
        };
        await imports.ReplaceAsync(import, [.. lists.Select(ToMutedList).OfType<FoundSource>()], cancellation);
    }

    private async Task<List<JsonElement>> ReadAllAsync(
        string member, string method, string list, int maxPages, CancellationToken cancellation)
    {
        List<JsonElement> entries = [];
        string? cursor = null;
        do
        {
            var after = cursor is null ? "" : $"&cursor={Uri.EscapeDataString(cursor)}";
            var page = await sessions.QueryAsync(member, $"{method}?limit=100{after}", cancellation);
            entries.AddRange(page.RequiredItems(list));
            cursor = XrpcClient.NextCursor(page, cursor);
        }
        while (cursor is not null && --maxPages > 0);

        return entries;
    }

    /// <summary>Preferences hold only addresses, so the names of new ones are looked up.</summary>
    private async Task<List<FoundSource>> NameAsync(
        List<string> uris, List<FoundSource> known, CancellationToken cancellation)
    {
        var named = known.FindAll(source => uris.Contains(source.Uri));
        foreach (var uri in uris.Except(known.Select(source => source.Uri)))
        {
            try
            {
                await budget.WaitTurnAsync(cancellation);
                named.Add(await finder.FindAsync(uri, cancellation));
            }
            catch (RpcException)
            {
                // It has been deleted, or cannot be read just now. It is not offered.
            }
        }

        return named;
    }
}
