using Weir.QueryApi.Ranking.Links.ReadersOrder;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Says in words why a link is where it is.</summary>
internal static class LinkReasons
{
    private const string CountsForLess = "Counts for less:";

    /// <summary>Returns the reasons that count the sharers, and then those that the reader's order adds.</summary>
    public static IEnumerable<string> Of(CountedLink link)
    {
        var counts = link.IsOfSource ? [$"Shared by {link.Sharers.Count} in this source"] : Counts(link.Sharers);
        return counts.Concat(Remarks(link.Sharers, sites: link.AlsoAt.Count + 1));
    }

    /// <summary>Tells whether a reason says why a link stands lower than its number of sharers suggests.</summary>
    public static bool IsCaveat(string reason) => reason.StartsWith(CountsForLess, StringComparison.Ordinal);

    private static IEnumerable<string> Remarks(LinkSharers sharers, int sites)
    {
        if (sharers.Support is not { } support)
        {
            yield break;
        }

        if (support.ThroughFollows > 0 && sharers.SecondDegree >= 3 * support.ThroughFollows)
        {
            yield return $"{CountsForLess} {sharers.SecondDegree} of its sharers come through "
                + $"only {support.ThroughFollows} of your follows";
        }
        else if (support.ThroughFollows > 0)
        {
            yield return $"Your extended network brings it through {support.ThroughFollows} of your follows";
        }

        if (sites > 1)
        {
            yield return $"One story on {sites} sites";
        }

        if (support.FloodingSharers * 2 > support.Sharers)
        {
            var who = support.Sharers == 1 ? "its sharer posts" : "most of its sharers post";
            yield return $"{CountsForLess} {who} over {ReaderScore.LinksPerDay} links a day";
        }

        if (support.NotNews != NotNews.None)
        {
            yield return $"{CountsForLess} {Explain(support.NotNews)}";
        }
    }

    private static IEnumerable<string> Counts(LinkSharers sharers)
    {
        (int Count, string Who)[] groups =
        [
            (sharers.FirstDegree, "of your follows"),
            (sharers.SecondDegree, "in your extended network"),
            (sharers.Count - sharers.FirstDegree - sharers.SecondDegree, "across Bluesky"),
        ];
        return groups.Where(group => group.Count > 0).Select(group => $"Shared by {group.Count} {group.Who}");
    }

    private static string Explain(NotNews why) => why switch
    {
        NotNews.HomePage => "it is a home page",
        NotNews.Profile => "it is a profile",
        NotNews.Footer => "it only ever stands beside other links",
        _ => "the same accounts post it day after day",
    };
}
