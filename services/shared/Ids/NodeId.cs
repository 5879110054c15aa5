using System.Globalization;

namespace Weir.Shared.Ids;

/// <summary>
/// The key of whatever an edge of the graph can point at: an account, an item, a collection, a domain or a phrase.
/// Use it only where the kind really varies, as it does for the target of a block.
/// </summary>
public readonly record struct NodeId(long Value) : ITypedId<NodeId>
{
    public static implicit operator NodeId(AccountId account) => new(account.Value);

    public static implicit operator NodeId(ItemId item) => new(item.Value);

    public static implicit operator NodeId(PostId post) => new(post.Value);

    public static implicit operator NodeId(LinkId link) => new(link.Value);

    public static NodeId Of(string name) => new(NameId.Of(name));

    public static NodeId FromValue(long value) => new(value);

    public int CompareTo(NodeId other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
