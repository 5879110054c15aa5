using System.Runtime.InteropServices;
using StackExchange.Redis;
using Weir.Shared.Ids;

namespace Weir.Shared.Coordination;

/// <summary>The parts of the graph that query-api caches. The numbers are written to Redis.</summary>
public enum GraphPart
{
    /// <summary>A member's second degree.</summary>
    Network,

    /// <summary>An account's explicit edges, which include its exclusions.</summary>
    Edges,

    /// <summary>An account's implicit edges.</summary>
    Weights,

    /// <summary>An item's similar items, by engagement.</summary>
    SimilarItems,
}

/// <summary>One part of the graph has changed for these accounts or items.</summary>
public sealed record GraphChange(GraphPart Part, NodeId[] Ids);

/// <summary>The result of reading the <see cref="ViewerChangeLog"/>.</summary>
/// <param name="Position">Where to read from next time.</param>
/// <param name="Changes">Null when the log cannot tell what has changed, so that everything cached is suspect.</param>
public sealed record ViewerChanges(string Position, IReadOnlyList<GraphChange>? Changes);

/// <summary>
/// A Redis stream that tells every replica of query-api what it has cached that is stale. A writer appends after it
/// commits and before it returns, and a reader catches up before each query. So no query runs on data that is older
/// than a write which has returned.
/// </summary>
public sealed class ViewerChangeLog(IDatabase redis)
{
    private const string Key = "weir:viewer-changes";
    private const int KeptEntries = 2000;

    public async Task AppendAsync<TId>(GraphPart part, IEnumerable<TId> ids)
        where TId : struct, ITypedId<TId>
    {
        long[] changed = [.. ids.ToFields().Distinct()];
        if (changed.Length > 0)
        {
            await AddEntryAsync(part, changed);
        }
    }

    /// <param name="position">The position that the last read returned, or null for the first read.</param>
    public async Task<ViewerChanges> ReadAsync(string? position)
    {
        // The entry that was read last is read again. If it is gone, Redis was emptied or the log has moved on, and
        // later entries may be gone too. An empty entry then marks the place to go on from.
        var entries = position is null ? [] : await redis.StreamRangeAsync(Key, position, "+");
        if (entries.Length == 0 || entries[0].Id != position)
        {
            var marker = await AddEntryAsync(GraphPart.Network, []);
            return new ViewerChanges(marker.ToString(), Changes: null);
        }

        return new ViewerChanges(entries[^1].Id.ToString(), [.. entries.Skip(1).Select(ToChange)]);
    }

    private static GraphChange ToChange(StreamEntry entry)
    {
        var field = entry.Values[0];
        return new GraphChange(
            (GraphPart)(int)field.Name, MemoryMarshal.Cast<byte, NodeId>((byte[]?)field.Value).ToArray());
    }

    /// <summary>An entry has one field, whose name is the part and whose value is the ids as raw bytes.</summary>
    private Task<RedisValue> AddEntryAsync(GraphPart part, long[] ids)
    {
        var bytes = MemoryMarshal.AsBytes(ids.AsSpan()).ToArray();
        return redis.StreamAddAsync(Key, (int)part, bytes, maxLength: KeptEntries, useApproximateMaxLength: true);
    }
}
