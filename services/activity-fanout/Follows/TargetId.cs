using System.Globalization;
using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Follows;

/// <summary>
/// The key of a <see cref="Target"/>. An account's is the same number as its <see cref="AccountId"/>.
/// </summary>
internal readonly record struct TargetId(long Value) : ITypedId<TargetId>
{
    public static implicit operator TargetId(AccountId account) => new(account.Value);

    public static TargetId OfAccount(string did) => AccountId.Of(did);

    /// <summary>The prefix is needed because a collection's name is any text, and so could also be a DID.</summary>
    public static TargetId OfCollection(string name) => new(NameId.Of($"collection {name}"));

    public static TargetId FromValue(long value) => new(value);

    public int CompareTo(TargetId other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
