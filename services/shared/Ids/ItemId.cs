using System.Globalization;

namespace Weir.Shared.Ids;

/// <summary>The key of anything that can be engaged with: a post, a link, or an item that an app named.</summary>
public readonly record struct ItemId(long Value) : ITypedId<ItemId>
{
    public static implicit operator ItemId(PostId post) => new(post.Value);

    public static implicit operator ItemId(LinkId link) => new(link.Value);

    /// <param name="name">The name as it is stored. For a link, that is its canonical URL.</param>
    public static ItemId Of(string name) => new(NameId.Of(name));

    public static ItemId FromValue(long value) => new(value);

    public int CompareTo(ItemId other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
