using Weir.Shared.Ids;

namespace Weir.DedupProxy.Readers;

/// <summary>
/// The key of a post in one reader's state, which is derived from the reader and the post's <c>uri</c>.
/// </summary>
internal readonly record struct SeenPostId(long Value) : ITypedId<SeenPostId>
{
    public static SeenPostId FromValue(long value) => new(value);

    public int CompareTo(SeenPostId other) => Value.CompareTo(other.Value);
}
