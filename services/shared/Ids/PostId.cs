using System.Globalization;

namespace Weir.Shared.Ids;

/// <summary>The key of a post: the <see cref="NameId"/> of its AT-URI. Every post is also an item.</summary>
public readonly record struct PostId(long Value) : ITypedId<PostId>
{
    public static PostId Of(string uri) => new(NameId.Of(uri));

    public static PostId FromValue(long value) => new(value);

    public int CompareTo(PostId other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
