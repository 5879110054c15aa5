using Microsoft.Extensions.Options;
using Weir.QueryApi.Indexing.Posts;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Links;
using Weir.Shared.Retention;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Checks a request for links, and loads what is needed to rank it.</summary>
internal sealed class LinkQueries(
    Audiences audiences,
    ViewerStore viewers,
    LinkSearch search,
    SourceScopes sources,
    ShareIndex index,
    IOptions<RetentionOptions> retention,
    TimeProvider clock)
{
    public const int DefaultWindowHours = 24;
    public const int MaxWindowHours = 100_000;
    public const int MaxSearchBytes = 500;

    public static int WindowHours(int requested) =>
        requested == 0 ? DefaultWindowHours : Fields.Between(requested, 1, MaxWindowHours, "window_hours");

    /// <param name="request">Its <c>viewer</c> is not read. The viewer is <paramref name="reader"/>.</param>
    /// <param name="surface">By default this is a search if the request has words, and otherwise a ranking.</param>
    /// <param name="now">The first page's time, which later pages keep so that the window does not move.</param>
    public async Task<LinkQuery> BuildAsync(
        ListTopLinksRequest request,
        Reader reader,
        CancellationToken cancellation,
        Surface? surface = null,
        DateTimeOffset? now = null)
    {
        var scope = ScopeOf(request, reader);
        var source = request.Source == "" ? null : await sources.LoadAsync(request.Source, reader, cancellation);
        var terms = SearchTerms.In(Fields.Text(request.Query, "query", MaxSearchBytes));
        var domain = DomainOf(request.Domain);
        var language = LanguageOf(request.Language);
        var end = now ?? clock.GetUtcNow();
        var since = end.AddHours(-WindowHours(request.WindowHours));

        surface ??= terms.Length > 0 ? Surface.Search : Surface.Ranking;
        var audience = await audiences.OpenAsync(reader, surface.IncludingAdult(request.IncludeAdult), cancellation);
        var secondDegree = scope == Scope.Follows
            ? SecondDegree.None
            : await viewers.SecondDegreeOfAsync(audience.Viewer);

        var query = new LinkQuery(audience, secondDegree, scope, since, end)
        {
            ViewerDid = reader.Did,
            Weighting = Fields.Known(request.Weighting, "weighting"),
            Order = Fields.Known(request.Order, "order"),
            Interests = request.Order == LinkOrder.Personal ? await viewers.InterestsOfAsync(audience.Viewer) : null,
            MinShares = Fields.Between(request.MinShares, 0, int.MaxValue, "min_shares"),
            Language = language,
            ExcludeReposts = request.ExcludeReposts,
            IncludeComments = request.IncludeComments,
            Source = source,
            Candidates = source?.Links,
        };
        if (domain is null && terms.Length == 0)
        {
            return query;
        }

        var matching = request.SearchShares
            ? await search.InCardsAndSharesAsync(domain, terms, query, cancellation)
            : await search.InCardsAsync(domain, terms, cancellation);
        matching.IntersectWith(source?.Links ?? matching);
        return query with { Candidates = matching };
    }

    /// <summary>Returns a warning if the window is longer than shares are kept, and otherwise an empty text.</summary>
    public string NoticeFor(int windowHours)
    {
        if (clock.GetUtcNow() - index.Horizon is { } held && held.TotalHours < WindowHours(windowHours))
        {
            return $"This server has room for the shares of the last {held.TotalHours:0.#} hours. "
                + "Older ones are not counted.";
        }

        var kept = retention.Value;
        if (WindowHours(windowHours) <= kept.Hours)
        {
            return "";
        }

        return $"Shares are kept for {kept.Hours:0.##} hours. "
            + $"Before that, only links with {kept.PopularSharers} or more sharers are counted.";
    }

    private static Scope ScopeOf(ListTopLinksRequest request, Reader reader)
    {
        var scope = Fields.Known(request.Scope, "scope");
        if (scope == Scope.Unspecified || request.Source != "")
        {
            scope = reader.Did is null || request.Source != "" ? Scope.Global : Scope.Network;
        }

        if (reader.Did is null && (scope != Scope.Global || request.Order == LinkOrder.Personal))
        {
            throw RpcErrors.Invalid(
                "viewer", "It is required for the personal order, and for any scope but the global one.");
        }

        return scope;
    }

    private static string? DomainOf(string typed)
    {
        if (string.IsNullOrWhiteSpace(typed))
        {
            return null;
        }

        return LinkIdentity.SiteOf(typed)
            ?? throw RpcErrors.Invalid("domain", $"{OutsideText.Quote(typed)} is not a domain.");
    }

    private static string? LanguageOf(string typed)
    {
        if (string.IsNullOrWhiteSpace(typed))
        {
            return null;
        }

        return LanguageTags.Primary(typed)
            ?? throw RpcErrors.Invalid("language", "It must be a language tag, such as en or pt-BR.");
    }
}
