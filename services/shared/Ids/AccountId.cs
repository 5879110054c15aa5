using System.Globalization;

namespace Weir.Shared.Ids;

/// <summary>The key of an account: the <see cref="NameId"/> of its DID.</summary>
public readonly record struct AccountId(long Value) : ITypedId<AccountId>
{
    public static AccountId Of(string did) => new(NameId.Of(did));

    public static AccountId FromValue(long value) => new(value);

    public int CompareTo(AccountId other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
