using Weir.Shared.Ids;

namespace Weir.DedupProxy.Readers;

/// <summary>One account on the upstream, on all its devices.</summary>
/// <param name="Id">Derived from the upstream and the account's id.</param>
/// <param name="AccountId">Null for a token that may not ask whose it is. Such a token is a reader of its own.</param>
/// <param name="Handle"><c>name@server</c>.</param>
internal sealed record Reader(long Id, string? AccountId = null, string? Handle = null)
{
    /// <summary>The key of a post or an entry in this reader's state. Two readers' keys never meet.</summary>
    public long KeyOf(string name) => NameId.Of(FormattableString.Invariant($"{Id} {name}"));
}
