using Microsoft.Extensions.Options;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Links;
using Weir.Shared.Retention;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>Whom a query is for.</summary>
/// <param name="Did">The viewer, whose exclusions apply in every scope. Null for nobody.</param>
/// <param name="IsSignedIn">False on a surface that anyone can read.</param>
internal sealed record Reader(string? Did, bool IsSignedIn = true)
{
    public static Reader Anonymous { get; } = new(null, IsSignedIn: false);
}

/// <summary>Checks a request for links, and gathers what ranking it needs.</summary>
internal sealed class LinkQueries(QueryDb db, ViewerStore viewers, IOptions<RetentionOptions> retention, TimeProvider clock)
{
    public const int MaxWindowHours = 100_000;

    private const int DefaultWindowHours = 24;
    private const int MaxSearchBytes = 500;

    public static int WindowHours(int requested) =>
        requested == 0 ? DefaultWindowHours : Fields.Between(requested, 1, MaxWindowHours, "window_hours");

    /// <param name="now">The first page's time, which later pages keep so that the window does not move under them.</param>
    public async Task<LinkQuery> BuildAsync(ListTopLinksRequest request, Reader reader, DateTimeOffset? now, CancellationToken cancellation)
    {
        var scope = Fields.Known(request.Scope, "scope") is not Scope.Unspecified ? request.Scope
            : reader.Did is null ? Scope.Global
            : Scope.Network;
        if (reader.Did is null && (scope != Scope.Global || request.Order == LinkOrder.Personal))
        {
            throw RpcErrors.Invalid("viewer", "It is required for the personal order, and for any scope but the global one.");
        }

        var words = Fields.Text(request.Query, "query", MaxSearchBytes).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var domain = request.Domain.Trim() == "" ? null
            : LinkIdentity.SiteOf(request.Domain)
                ?? throw RpcErrors.Invalid("domain", $"{OutsideText.Quote(request.Domain)} is not a domain.");
        var language = request.Language.Trim() == "" ? null
            : IncomingPost.PrimaryLanguage(request.Language)
                ?? throw RpcErrors.Invalid("language", "It must be a language tag, such as en or pt-BR.");
        var end = now ?? clock.GetUtcNow();
        var since = end.AddHours(-WindowHours(request.WindowHours));

        var viewer = await viewers.OpenAsync(reader.Did);
        var audience = new Audience(viewer, reader.IsSignedIn, request.IncludeAdult, ApplyMutes: words.Length == 0);
        return new LinkQuery(
            audience, scope == Scope.Follows ? SecondDegree.None : await viewers.SecondDegreeAsync(viewer), scope, since, end)
        {
            Weighting = Fields.Known(request.Weighting, "weighting"),
            Order = Fields.Known(request.Order, "order"),
            Interests = request.Order == LinkOrder.Personal ? await viewers.InterestsAsync(viewer) : null,
            MinShares = Fields.Between(request.MinShares, 0, int.MaxValue, "min_shares"),
            MergedExclusions = await MergedIntoAsync([.. viewer.Excluded], cancellation),
            Language = language,
            ExcludeReposts = request.ExcludeReposts,
            Candidates = domain is null && words.Length == 0 ? null : await MatchingAsync(domain, words, cancellation),
        };
    }

    public string NoticeFor(int windowHours) => WindowHours(windowHours) > retention.Value.Hours
        ? $"Shares are kept for {retention.Value.Hours:0.##} hours. "
            + $"Before that, only links with {retention.Value.PopularSharers} or more sharers are counted."
        : "";

    private async Task<IdSet> MergedIntoAsync(long[] links, CancellationToken cancellation) => links.Length == 0 ? default : new(
    [
        .. await db.QueryAsync<long>(
            $"SELECT DISTINCT merged_into FROM links WHERE merged_into IS NOT NULL AND id = ANY({links}) ORDER BY 1", cancellation),
    ]);

    // ICU's collation folds case in every script, whatever locale the database was made with.
    private async Task<HashSet<long>> MatchingAsync(string? domain, string[] words, CancellationToken cancellation) =>
    [
        .. await db.QueryAsync<long>(
            $"""
            SELECT id FROM links
            WHERE ({domain is null} OR site = {domain ?? ""} OR right(site, {(domain?.Length ?? 0) + 1}) = {$".{domain}"})
                AND ({words.Length == 0} OR lower(concat_ws(' ', title, description, url) COLLATE "und-x-icu")
                    LIKE ALL ({words.Column(Containing)}))
            """,
            cancellation),
    ];

    private static string Containing(string word) =>
        $"%{word.ToLowerInvariant().Replace(@"\", @"\\").Replace("%", @"\%").Replace("_", @"\_")}%";
}
