using Weir.Simulator.Bluesky;

namespace Weir.Faults;

/// <summary>
/// What Weir should say of a <see cref="Crowd"/>, worked out the slow, obvious way. It shares no code with the product: a page is a
/// number here, and the product has to find that from its spellings.
/// </summary>
/// <param name="blocked">The accounts that the viewer, who is one of the crowd's members, has blocked.</param>
public sealed class BlueskyModel(Crowd crowd, IReadOnlyCollection<Account> blocked)
{
    private readonly HashSet<Account> _follows = [.. crowd.Followed.Except(blocked)];

    /// <summary>The second degree, with each account's number of sources.</summary>
    public Dictionary<Account, int> SecondDegree => field ??= _follows.SelectMany(source => source.Follows())
        .Where(account => !crowd.Followed.Contains(account) && !blocked.Contains(account))
        .CountBy(account => account)
        .Where(sources => sources.Value >= 2)
        .ToDictionary();

    public static string Describe(Link link) =>
        $"{link.CanonicalUrl.Split('-')[^1]}: {link.FirstDegreeShares} and {link.SecondDegreeShares}";

    public IEnumerable<string> Network() =>
        _follows.Select(account => $"{account.Did} 0").Concat(SecondDegree.Select(account => $"{account.Key.Did} {account.Value}"));

    /// <summary>The top links for a day, as "page: first-degree and second-degree sharers".</summary>
    public List<string> Ranking() =>
    [
        .. from act in crowd.Acts
           where act.At > DateTimeOffset.UtcNow.AddHours(-24) && WeightOf(act.Author) > 0
           from page in PagesOf(act, depth: 2)
           group act by page into shares
           let sharers = shares.Select(share => share.Author).Distinct().ToList()
           orderby sharers.Sum(WeightOf) descending, shares.Max(share => share.At) descending
           select $"{shares.Key}: {sharers.Count(_follows.Contains)} and {sharers.Count(SecondDegree.ContainsKey)}",
    ];

    /// <summary>The posts in the following feed, each once.</summary>
    public IEnumerable<string> Feed() => crowd.Acts
        .Where(act => _follows.Contains(act.Author) && IsShown(act) && act.Kind is ActKind.Post or ActKind.Quote or ActKind.Repost)
        .Select(act => act.Kind == ActKind.Repost ? act.Subject! : act)
        .Where(post => IsShown(post) && !(post.Kind == ActKind.Quote && blocked.Contains(post.Subject!.Author)))
        .Select(post => post.Record.Uri)
        .Distinct();

    /// <summary>
    /// The signals of the followed accounts. Undoing an act undoes none. A link's is sure only while the share stands, since a deletion
    /// that overtakes its post leaves no share to tell of.
    /// </summary>
    public IEnumerable<ExpectedWeight> Weights(DateTimeOffset now)
    {
        var signals =
            from act in crowd.Acts
            where crowd.Followed.Contains(act.Author)
            from signal in SignalsOf(act)
            where signal.Delta > 0 && signal.To != act.Author.Did
            let halfLifeDays = signal.To.StartsWith("did:", StringComparison.Ordinal) ? 30 : 7
            let left = signal.Delta * double.Exp2((act.At - now).TotalDays / halfLifeDays)
            select (From: act.Author.Did, signal.To, Sure: signal.IsSure ? left : 0, Possible: left);

        // What a clamp cuts off depends on the order of arrival, by as much as the oldest signal has decayed.
        return signals.GroupBy(signal => (signal.From, signal.To), (edge, all) => new ExpectedWeight(
            edge.From, edge.To, Math.Min(0.8, all.Sum(signal => signal.Sure)), all.Sum(signal => signal.Possible)));
    }

    private static IEnumerable<int> EveryPageOf(Act? act, int depth) =>
        act is null || depth < 0 || act.Kind is ActKind.Like or ActKind.Reply ? [] : act.Pages.Concat(EveryPageOf(act.Subject, depth - 1));

    private IEnumerable<(string To, double Delta, bool IsSure)> SignalsOf(Act act)
    {
        if (act.Subject is { } subject)
        {
            yield return (subject.Author.Did, act.Kind switch { ActKind.Like => 0.05, ActKind.Reply => 0.04, _ => 0.07 }, true);
            yield return (subject.Record.Uri, act.Kind switch { ActKind.Like => 0.25, ActKind.Reply => 0, _ => 0.2 }, true);
        }

        foreach (var page in EveryPageOf(act, depth: 2).Distinct())
        {
            yield return (crowd.UrlOf(page), 0.2, PagesOf(act, depth: 2).Contains(page));
        }
    }

    private decimal WeightOf(Account account) => _follows.Contains(account) ? 1 : SecondDegree.ContainsKey(account) ? 0.3m : 0;

    private bool IsShown(Act act) => !act.IsDeleted && act.Author.Active && !blocked.Contains(act.Author);

    private IEnumerable<int> PagesOf(Act? act, int depth) =>
        act is null || depth < 0 || act.Kind is ActKind.Like or ActKind.Reply || !IsShown(act) ? []
        : act.Pages is [.., var page] ? [page]
        : PagesOf(act.Subject, depth - 1);
}

/// <summary>An implicit edge: to an account, or else to an item.</summary>
public sealed record ExpectedWeight(string From, string To, double Least, double Most);
