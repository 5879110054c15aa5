using System.Runtime.InteropServices;
using StackExchange.Redis;
using Weir.Shared.Ids;

namespace Weir.Shared.Coordination;

/// <summary>The parts of the graph that query-api keeps copies of.</summary>
public enum GraphPart
{
    /// <summary>A member's second degree.</summary>
    Network,

    /// <summary>An account's explicit edges, exclusions among them.</summary>
    Edges,

    /// <summary>An account's implicit edges.</summary>
    Weights,

    /// <summary>An item's similar items, by engagement.</summary>
    SimilarItems,
}

/// <param name="Position">Where to read from next time.</param>
/// <param name="Changes">Null when the log cannot tell what changed, so that every copy is suspect.</param>
public sealed record ViewerChanges(string Position, IReadOnlyList<(GraphPart Part, long[] Ids)>? Changes);

/// <summary>
/// Tells every replica which of its copies are stale. A writer appends after it commits and before it returns, and a reader catches
/// up before each query, so no query runs on a copy older than a write that has returned.
/// </summary>
public sealed class ViewerChangeLog(IDatabase redis)
{
    private const string Key = "weir:viewer-changes";
    private const int KeptEntries = 2000;

    public Task AppendAsync<TId>(GraphPart part, IEnumerable<TId> ids)
        where TId : struct, ITypedId<TId> => AppendAsync(part, ids.ToFields());

    public Task AppendAsync(GraphPart part, IEnumerable<long> ids) =>
        ids.Distinct().ToArray() is { Length: > 0 } changed ? AddAsync(part, changed) : Task.CompletedTask;

    /// <param name="position">From the last read, or null for the first.</param>
    public async Task<ViewerChanges> ReadAsync(string? position)
    {
        // The entry last read is read again. If it is gone, Redis was emptied or the log has moved on, and others may be gone too.
        var entries = position is null ? [] : await redis.StreamRangeAsync(Key, position, "+");
        if (entries.Length == 0 || entries[0].Id != position)
        {
            return new((await AddAsync(default, [])).ToString(), null);
        }

        return new(entries[^1].Id.ToString(), [.. entries.Skip(1).Select(entry => Read(entry.Values[0]))]);
    }

    private static (GraphPart, long[]) Read(NameValueEntry change) =>
        ((GraphPart)(int)change.Name, MemoryMarshal.Cast<byte, long>((byte[]?)change.Value).ToArray());

    private Task<RedisValue> AddAsync(GraphPart part, long[] ids) => redis.StreamAddAsync(
        Key, (int)part, MemoryMarshal.AsBytes(ids.AsSpan()).ToArray(), maxLength: KeptEntries, useApproximateMaxLength: true);
}
