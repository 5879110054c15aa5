using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Moderation;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>A link with the sharers that a query counted for it.</summary>
/// <param name="AlsoAt">The same story on other sites.</param>
internal sealed record CountedLink(StoredLink Link, LinkSharers Sharers, IReadOnlyList<StoredLink> AlsoAt)
{
    /// <summary>Whether its sharers were counted for being in a list or a custom feed.</summary>
    public bool IsOfSource { get; init; }

    /// <summary>Returns what has to be checked when this is shown.</summary>
    public IEnumerable<ShownItem> AsShownTo(string? viewer)
    {
        AccountId[] sharers = [.. Sharers.Named.Select(sharer => sharer.AccountId)];
        return Sharers.AlsoAt.Append(Link.Id).Concat(AlsoAt.Select(link => link.Id))
            .Distinct()
            .Select(link => new ShownItem(viewer, link, sharers));
    }
}
