using StackExchange.Redis;

namespace Weir.Shared.Coordination;

/// <summary>
/// The set of accounts whose events Weir takes in, as it is kept in Redis. network-crawler writes it and
/// firehose-ingest caches it. Beside the set and its inner tier there is a short log of changes, so that a cache keeps
/// up without reading the sets again.
/// </summary>
public sealed class DidFilterStore(IDatabase redis)
{
    private const string AllKey = "weir:filter";
    private const string InnerKey = "weir:filter:inner";
    private const string VersionKey = "weir:filter:version";
    private const string LogKey = "weir:filter:log";
    private const int ChunkSize = 1000;

    // In the scripts, KEYS are the four keys above, in that order. A Redis that is short of memory may evict any one
    // of them. An empty set has no key either, so the version records each set's size to tell the two cases apart.
    private const string ReturnNilIfLost = """
        local version = redis.call('HMGET', KEYS[3], 'epoch', 'step', 'all', 'inner')
        if not version[1] then return nil end
        for set = 1, 2 do
            if tonumber(version[2 + set] or 0) > 0 and redis.call('EXISTS', KEYS[set]) == 0 then return nil end
        end
        """;

    private const string VersionScript = $"""
        {ReturnNilIfLost}
        return version
        """;

    // ARGV holds a DID and then its tier, for each change.
    private const string ApplyScript = $"""
        {ReturnNilIfLost}
        for i = 1, #ARGV, 2 do
            redis.call(ARGV[i + 1] == '0' and 'SREM' or 'SADD', KEYS[1], ARGV[i])
            redis.call(ARGV[i + 1] == '2' and 'SADD' or 'SREM', KEYS[2], ARGV[i])
        end
        redis.call('HSET', KEYS[3], 'all', redis.call('SCARD', KEYS[1]), 'inner', redis.call('SCARD', KEYS[2]))
        local step = redis.call('HINCRBY', KEYS[3], 'step', 1)
        redis.call('XADD', KEYS[4], 'MAXLEN', 200, step .. '-0', unpack(ARGV))
        return 1
        """;

    private static readonly RedisKey[] Keys = [AllKey, InnerKey, VersionKey, LogKey];

    /// <summary>
    /// Returns null if the filter has not been written yet, or Redis has lost any part of it. That is not an empty
    /// filter.
    /// </summary>
    public async Task<FilterVersion?> VersionAsync()
    {
        var fields = (RedisValue[]?)await redis.ScriptEvaluateAsync(VersionScript, Keys);
        return fields is [var epoch, var step, ..] ? new FilterVersion((long)epoch, (long)step) : null;
    }

    /// <summary>Writes the whole filter in one transaction, as a new epoch.</summary>
    public async Task ReplaceAsync(IReadOnlyCollection<FilterEntry> entries)
    {
        var transaction = redis.CreateTransaction();
        List<Task> commands = [transaction.KeyDeleteAsync([AllKey, InnerKey, LogKey])];
        foreach (var (key, least) in new[] { (AllKey, FilterTier.Outer), (InnerKey, FilterTier.Inner) })
        {
            var dids = entries.Where(entry => entry.Tier >= least).Select(entry => (RedisValue)entry.Did);
            commands.AddRange(dids.Chunk(ChunkSize).Select(chunk => transaction.SetAddAsync(key, chunk)));
        }

        HashEntry[] version =
        [
            new("epoch", Random.Shared.NextInt64()),
            new("step", 0),
            new("all", entries.Count(entry => entry.Tier >= FilterTier.Outer)),
            new("inner", entries.Count(entry => entry.Tier >= FilterTier.Inner)),
        ];
        commands.Add(transaction.HashSetAsync(VersionKey, version));
        await Task.WhenAll([transaction.ExecuteAsync(), .. commands]);
    }

    /// <returns>False when there is no filter to change, and it has to be replaced.</returns>
    public async Task<bool> ApplyAsync(IEnumerable<FilterEntry> changes)
    {
        foreach (var chunk in changes.Chunk(ChunkSize))
        {
            RedisValue[] values = [.. chunk.SelectMany(change => new RedisValue[] { change.Did, (int)change.Tier })];
            if ((await redis.ScriptEvaluateAsync(ApplyScript, Keys, values)).IsNull)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Reads the whole filter. An inner account comes twice, first as an outer one. The read is not atomic: take
    /// <see cref="VersionAsync"/> before it, check afterwards that the epoch is the same, and then apply the changes
    /// since.
    /// </summary>
    public async IAsyncEnumerable<FilterEntry> ReadAllAsync()
    {
        foreach (var (key, tier) in new[] { (AllKey, FilterTier.Outer), (InnerKey, FilterTier.Inner) })
        {
            await foreach (var did in redis.SetScanAsync(key, pageSize: ChunkSize))
            {
                yield return new FilterEntry(did.ToString(), tier);
            }
        }
    }

    /// <summary>
    /// Returns the changes from one version to a later one, in order, or null if the log no longer has them.
    /// </summary>
    public async Task<IReadOnlyList<FilterEntry>?> ChangesAsync(FilterVersion from, FilterVersion to)
    {
        if (from.Epoch != to.Epoch || from.Step > to.Step)
        {
            return null;
        }

        var steps = await redis.StreamRangeAsync(LogKey, $"{from.Step + 1}-0", $"{to.Step}-0");
        if (steps.Length != to.Step - from.Step)
        {
            return null;
        }

        var changes = steps.SelectMany(step => step.Values);
        return [.. changes.Select(change => new FilterEntry(change.Name.ToString(), (FilterTier)(int)change.Value))];
    }
}
