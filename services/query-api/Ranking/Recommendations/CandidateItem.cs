using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>An item that network-crawler found for a ranking, with what is needed to judge and score it.</summary>
/// <param name="AddedBy">The followed account that added it to its feed, if that is how it was found.</param>
/// <param name="QuotedCreator">The author of the post that it quotes.</param>
/// <param name="Time">When it was made, added or saved, depending on how it was found.</param>
internal sealed record CandidateItem(
    ItemId Id,
    AccountId? Creator,
    AccountId? AddedBy,
    AccountId? QuotedCreator,
    DateTimeOffset Time,
    Restrictions Restrictions,
    string[] Sites)
{
    /// <summary>The account that the viewer would say it is from.</summary>
    public AccountId? From => AddedBy ?? Creator;

    /// <summary>A post's first link.</summary>
    public ItemId? Link { get; init; }

    /// <summary>True when it was found among the newest items.</summary>
    public bool IsRecent { get; init; }

    /// <summary>What it is about. A link and all the posts of that link are one story.</summary>
    public ItemId Story => Link ?? Id;

    /// <summary>False for an id that the crawler has no row for.</summary>
    public bool IsStored => Time != DateTimeOffset.UnixEpoch;

    public static CandidateItem Of(Candidate candidate) => new(
        new ItemId(candidate.Id),
        ProtoIds.Optional<AccountId>(candidate.Creator),
        ProtoIds.Optional<AccountId>(candidate.AddedBy),
        ProtoIds.Optional<AccountId>(candidate.QuotedCreator),
        DateTimeOffset.FromUnixTimeMilliseconds(candidate.Time),
        (Restrictions)candidate.Restrictions,
        NodeDescriptions.SitesIn(candidate.Sites))
    {
        Link = ProtoIds.Optional<ItemId>(candidate.Link),
        IsRecent = candidate.IsRecent,
    };

    /// <summary>
    /// Returns the facts that are known this early. Its text and its card are judged when a page is cut.
    /// </summary>
    public ContentFacts ToFacts(AccountRestrictions restrictions) => new()
    {
        Creator = restrictions.FactsOf(Creator),
        Sharer = restrictions.FactsOf(AddedBy),
        SubjectAuthors = QuotedCreator is { } quoted ? [restrictions.FactsOf(quoted)] : [],
        Items = [Id],
        Sites = Sites,
        Restrictions = Restrictions,
    };
}
