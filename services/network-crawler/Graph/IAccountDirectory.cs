using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph;

/// <summary>What the graph needs to know about accounts and does not store itself. The crawl implements it.</summary>
internal interface IAccountDirectory
{
    /// <summary>Returns those of the accounts that are members, or that a member follows.</summary>
    Task<List<AccountId>> FindMembersAndFollowsAsync(AccountId[] accounts, CancellationToken cancellation);

    /// <summary>Returns those of the accounts that have been deleted at some time.</summary>
    Task<List<AccountErasure>> FindErasuresAsync(AccountId[] accounts, CancellationToken cancellation);

    /// <summary>Returns a member's second degree, in the order of its ids.</summary>
    Task<List<SecondDegreeEntry>> GetSecondDegreeAsync(AccountId member, CancellationToken cancellation);

    /// <summary>Returns whom each of the member's follows follows.</summary>
    Task<List<SourceList>> GetSourceListsAsync(AccountId member, CancellationToken cancellation);
}

/// <summary>One of a member's follows, and the values of the ids of the accounts that it follows.</summary>
internal sealed record SourceList(AccountId Id, long[] Followed);

/// <summary>An account, and when it was last deleted.</summary>
internal sealed record AccountErasure(AccountId Id, DateTimeOffset ErasedAt);

/// <summary>An account in a member's second degree, and how many of the member's follows follow it.</summary>
internal readonly record struct SecondDegreeEntry(AccountId Id, int SourceCount);
