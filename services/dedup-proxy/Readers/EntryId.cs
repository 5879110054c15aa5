using Weir.Shared.Ids;

namespace Weir.DedupProxy.Readers;

/// <summary>
/// The key of a timeline entry in one reader's state, which is derived from the reader and the entry's id.
/// </summary>
internal readonly record struct EntryId(long Value) : ITypedId<EntryId>
{
    public static EntryId FromValue(long value) => new(value);

    public int CompareTo(EntryId other) => Value.CompareTo(other.Value);
}
