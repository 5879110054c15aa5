using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph;

/// <summary>What the graph needs to know about accounts and does not store itself. The crawl implements it.</summary>
internal interface IAccountDirectory
{
    /// <summary>Returns those of the accounts that are members, or that a member follows.</summary>
    Task<List<AccountId>> FindMembersAndFollowsAsync(AccountId[] accounts, CancellationToken cancellation);

    /// <summary>Returns those of the accounts that have been deleted at some time.</summary>
    Task<List<AccountErasure>> FindErasuresAsync(AccountId[] accounts, CancellationToken cancellation);

    /// <summary>Returns a member's second degree. Any other account has an empty one.</summary>
    Task<ViewerNetwork> GetSecondDegreeAsync(AccountId member, CancellationToken cancellation);

    /// <summary>Notes that these accounts have lately been shown something.</summary>
    Task NoteReadersAsync(AccountId[] accounts, CancellationToken cancellation);
}

/// <summary>An account, and when it was last deleted.</summary>
internal sealed record AccountErasure(AccountId Id, DateTimeOffset ErasedAt);
