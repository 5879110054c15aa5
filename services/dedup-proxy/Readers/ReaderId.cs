using Weir.Shared.Ids;

namespace Weir.DedupProxy.Readers;

/// <summary>The key of a reader, which is derived from the upstream and the account's id there.</summary>
internal readonly record struct ReaderId(long Value) : ITypedId<ReaderId>
{
    public static ReaderId FromValue(long value) => new(value);

    public int CompareTo(ReaderId other) => Value.CompareTo(other.Value);
}
