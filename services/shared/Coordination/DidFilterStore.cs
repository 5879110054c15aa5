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

    // KEYS are the four keys above, in that order. ARGV holds a DID and then its tier, for each change.
    private const string ApplyScript = """
        if redis.call('EXISTS', KEYS[3]) == 0 then return 0 end
        for i = 1, #ARGV, 2 do
            redis.call(ARGV[i + 1] == '0' and 'SREM' or 'SADD', KEYS[1], ARGV[i])
            redis.call(ARGV[i + 1] == '2' and 'SADD' or 'SREM', KEYS[2], ARGV[i])
        end
        local step = redis.call('HINCRBY', KEYS[3], 'step', 1)
        redis.call('XADD', KEYS[4], 'MAXLEN', 200, step .. '-0', unpack(ARGV))
        return 1
        """;

    /// <summary>
    /// Returns null if the filter has not been written yet, or Redis has lost it. That is not an empty filter.
    /// </summary>
    public async Task<FilterVersion?> VersionAsync()
    {
        var fields = await redis.HashGetAsync(VersionKey, ["epoch", "step"]);
        return fields is [{ HasValue: true } epoch, var step] ? new FilterVersion((long)epoch, (long)step) : null;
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

        commands.Add(transaction.HashSetAsync(VersionKey, [new("epoch", Random.Shared.NextInt64()), new("step", 0)]));
        await Task.WhenAll([transaction.ExecuteAsync(), .. commands]);
    }

    /// <returns>False when there is no filter to change, and it has to be replaced.</returns>
    public async Task<bool> ApplyAsync(IEnumerable<FilterEntry> changes)
    {
        foreach (var chunk in changes.Chunk(ChunkSize))
        {
            RedisValue[] values = [.. chunk.SelectMany(change => new RedisValue[] { change.Did, (int)change.Tier })];
            if (!(bool)await redis.ScriptEvaluateAsync(ApplyScript, [AllKey, InnerKey, VersionKey, LogKey], values))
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
