using System.Text.Json;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Coordination;
using Weir.Shared.Text;

namespace Weir.QueryApi.Indexing.Moderation;

/// <summary>What the AppView says of a post or an account.</summary>
/// <param name="Own">What its own labels ask.</param>
/// <param name="OfAuthor">What the labels of the account ask.</param>
internal sealed record Standing(Restrictions Own, Restrictions OfAuthor, bool IsQuoteWithheld)
{
    public static Standing Missing { get; } =
        new(Restrictions.Hidden, Restrictions.None, IsQuoteWithheld: false) { IsMissing = true };

    /// <summary>Whether the AppView does not have it.</summary>
    public bool IsMissing { get; private init; }
}

/// <summary>
/// Asks the AppView about posts, accounts and blocks, within moderation's share of the rate budget. An answer is
/// remembered until the next check is nearly due, so that members who are shown the same post share one request.
/// Each method throws <see cref="XrpcException"/> while the AppView is away, and leaves out what it refuses to tell.
/// </summary>
internal sealed class AppViewChecks(
    XrpcClient bluesky,
    RateBudget budget,
    IOptions<BlueskyOptions> blueskyOptions,
    IOptions<ModerationOptions> options,
    TimeProvider clock) : IDisposable
{
    private const int ViewsPerCall = 25;
    private const int RelationshipsPerCall = 30;

    private static readonly string[] BlockFields = ["blocking", "blockedBy", "blockingByList", "blockedByList"];

    private readonly MemoryCache _answers = new(new MemoryCacheOptions { SizeLimit = 100_000 });
    private volatile bool _knowsPosts;

    /// <summary>False while the AppView has never had a post that it was asked for, as in a replay.</summary>
    public bool KnowsPosts => _knowsPosts;

    public Task<Dictionary<string, Standing>> PostsAsync(IEnumerable<string> uris, CancellationToken cancellation) =>
        AskAsync("post", uris, ViewsPerCall, async batch =>
        {
            var views = await CallAsync("app.bsky.feed.getPosts", [], "uris", batch, "posts", cancellation);
            _knowsPosts |= views.Count > 0;
            return batch.ToDictionary(uri => uri, uri =>
            {
                var view = views.Find(view => view.Text("uri") == uri);
                return view.ValueKind == JsonValueKind.Undefined
                    ? Standing.Missing
                    : new Standing(LabelsOn(view), LabelsOn(view.Member("author")), QuoteViews.IsWithheld(view));
            });
        });

    public Task<Dictionary<string, Standing>> AccountsAsync(IEnumerable<string> dids, CancellationToken cancellation) =>
        AskAsync("account", dids, ViewsPerCall, async batch =>
        {
            var views = await CallAsync("app.bsky.actor.getProfiles", [], "actors", batch, "profiles", cancellation);
            return batch.ToDictionary(did => did, did =>
            {
                var view = views.Find(view => view.Text("did") == did);
                return view.ValueKind == JsonValueKind.Undefined
                    ? Standing.Missing
                    : new Standing(Restrictions.None, LabelsOn(view), IsQuoteWithheld: false);
            });
        });

    /// <summary>Tells for each account whether it and the viewer are in a block of any of the four kinds.</summary>
    public Task<Dictionary<string, bool>> BlocksAsync(
        string viewer, IEnumerable<string> dids, CancellationToken cancellation) =>
        AskAsync($"block {viewer}", dids, RelationshipsPerCall, async batch =>
        {
            var views = await CallAsync(
                "app.bsky.graph.getRelationships", [("actor", viewer)], "others", batch, "relationships", cancellation);
            return batch.ToDictionary(
                did => did,
                did => views.Exists(
                    view => view.Text("did") == did && BlockFields.Any(name => view.Text(name) is not null)));
        });

    public void Dispose() => _answers.Dispose();

    private Restrictions LabelsOn(JsonElement view) =>
        Labels.RestrictionsOf(Labels.OfView(view, clock.GetUtcNow())) & (Restrictions.Hidden | Restrictions.Adult);

    private async Task<Dictionary<string, T>> AskAsync<T>(
        string topic, IEnumerable<string> keys, int batchSize, Func<string[], Task<Dictionary<string, T>>> fetch)
    {
        Dictionary<string, T> answers = [];
        List<string> missing = [];
        foreach (var key in keys.Distinct())
        {
            if (_answers.TryGetValue((topic, key), out T? known))
            {
                answers[key] = known!;
            }
            else
            {
                missing.Add(key);
            }
        }

        foreach (var batch in missing.Chunk(batchSize))
        {
            var entry = new MemoryCacheEntryOptions
            {
                Size = 1,
                AbsoluteExpirationRelativeToNow = options.Value.Interval / 2,
            };
            try
            {
                foreach (var (key, answer) in await fetch(batch))
                {
                    answers[key] = _answers.Set((topic, key), answer, entry);
                }
            }
            catch (XrpcException error) when (error.IsRefusal)
            {
                // This AppView has no such method, or does not know the viewer. Asking again would not help.
            }
        }

        return answers;
    }

    private async Task<List<JsonElement>> CallAsync(
        string method,
        (string Name, string? Value)[] query,
        string parameter,
        string[] keys,
        string list,
        CancellationToken cancellation)
    {
        var rate = blueskyOptions.Value.RequestsPerSecond * options.Value.BudgetShare;
        await budget.WaitTurnUnlessPausedAsync("moderation", rate, cancellation);
        var reply = await bluesky.AppViewAsync(
            method, query.Concat(keys.Select(key => (parameter, (string?)key))), cancellation);

        // Taking a missing list for an empty one would hide every post that was asked about.
        return reply.Member(list).ValueKind == JsonValueKind.Array
            ? [.. reply.Items(list)]
            : throw new XrpcException($"The AppView's reply has no list of {list}.", isRefusal: false);
    }
}
