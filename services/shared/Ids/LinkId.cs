using System.Globalization;
using Weir.Shared.Links;

namespace Weir.Shared.Ids;

/// <summary>The key of a link: the <see cref="NameId"/> of its canonical URL. Every link is also an item.</summary>
public readonly record struct LinkId(long Value) : ITypedId<LinkId>
{
    public static LinkId Of(LinkIdentity link) => OfCanonicalUrl(link.CanonicalUrl);

    public static LinkId OfCanonicalUrl(string canonicalUrl) => new(NameId.Of(canonicalUrl));

    public static LinkId FromValue(long value) => new(value);

    public int CompareTo(LinkId other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
