using StackExchange.Redis;

namespace Weir.Shared.Coordination;

public enum FilterTier
{
    /// <summary>Not in the filter.</summary>
    None,

    /// <summary>In some member's second degree. Its posts count as shares.</summary>
    Outer,

    /// <summary>A member, or followed by someone. Its posts go to feeds too, and its follows, blocks and likes are read.</summary>
    Inner,
}

public readonly record struct FilterEntry(string Did, FilterTier Tier);

/// <param name="Epoch">Changes whenever the filter is written anew.</param>
/// <param name="Step">Counts the changes within an epoch.</param>
public readonly record struct FilterVersion(long Epoch, long Step);

/// <summary>
/// The DID filter in Redis: the set <c>weir:filter</c>, its subset <c>weir:filter:inner</c>, and a short log of changes, so that a
/// mirror keeps up without reading the sets again. network-crawler writes it and firehose-ingest mirrors it.
/// </summary>
public sealed class DidFilterStore(IDatabase redis)
{
    private const string All = "weir:filter";
    private const string Inner = "weir:filter:inner";
    private const string Version = "weir:filter:version";
    private const string Log = "weir:filter:log";
    private const int ChunkSize = 1000;

    // ARGV holds a DID, then its tier, for each change.
    private const string Apply = """
        if redis.call('EXISTS', KEYS[3]) == 0 then return 0 end
        for i = 1, #ARGV, 2 do
            redis.call(ARGV[i + 1] == '0' and 'SREM' or 'SADD', KEYS[1], ARGV[i])
            redis.call(ARGV[i + 1] == '2' and 'SADD' or 'SREM', KEYS[2], ARGV[i])
        end
        local step = redis.call('HINCRBY', KEYS[3], 'step', 1)
        redis.call('XADD', KEYS[4], 'MAXLEN', 200, step .. '-0', unpack(ARGV))
        return 1
        """;

    /// <summary>Null when there is no filter: it has not been written yet, or Redis lost it. That is not an empty filter.</summary>
    public async Task<FilterVersion?> VersionAsync() =>
        await redis.HashGetAsync(Version, ["epoch", "step"]) is [{ HasValue: true } epoch, var step] ? new((long)epoch, (long)step) : null;

    /// <summary>Writes the whole filter in one transaction, as a new epoch.</summary>
    public async Task ReplaceAsync(IReadOnlyCollection<FilterEntry> entries)
    {
        var transaction = redis.CreateTransaction();
        List<Task> commands = [transaction.KeyDeleteAsync([All, Inner, Log])];
        foreach (var (key, least) in new[] { (All, FilterTier.Outer), (Inner, FilterTier.Inner) })
        {
            var dids = entries.Where(entry => entry.Tier >= least).Select(entry => (RedisValue)entry.Did);
            commands.AddRange(dids.Chunk(ChunkSize).Select(chunk => transaction.SetAddAsync(key, chunk)));
        }

        commands.Add(transaction.HashSetAsync(Version, [new("epoch", Random.Shared.NextInt64()), new("step", 0)]));
        await Task.WhenAll([transaction.ExecuteAsync(), .. commands]);
    }

    /// <returns>False when there is no filter to change, and it has to be replaced.</returns>
    public async Task<bool> ApplyAsync(IEnumerable<FilterEntry> changes)
    {
        foreach (var chunk in changes.Chunk(ChunkSize))
        {
            RedisValue[] values = [.. chunk.SelectMany(change => new RedisValue[] { change.Did, (int)change.Tier })];
            if (!(bool)await redis.ScriptEvaluateAsync(Apply, [All, Inner, Version, Log], values))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The whole filter. An inner account comes twice, as outer first. The read is not atomic: take <see cref="VersionAsync"/> before
    /// it, check afterwards that the epoch is the same, and then apply the changes since.
    /// </summary>
    public async IAsyncEnumerable<FilterEntry> ReadAllAsync()
    {
        foreach (var (key, tier) in new[] { (All, FilterTier.Outer), (Inner, FilterTier.Inner) })
        {
            await foreach (var did in redis.SetScanAsync(key, pageSize: ChunkSize))
            {
                yield return new(did.ToString(), tier);
            }
        }
    }

    /// <summary>The changes from one version to a later one, in order. Null when the log does not have them: read it all again.</summary>
    public async Task<IReadOnlyList<FilterEntry>?> ChangesAsync(FilterVersion from, FilterVersion to)
    {
        if (from.Epoch != to.Epoch || from.Step > to.Step)
        {
            return null;
        }

        var steps = await redis.StreamRangeAsync(Log, $"{from.Step + 1}-0", $"{to.Step}-0");
        return steps.Length == to.Step - from.Step
            ? [.. steps.SelectMany(
                step => step.Values, (_, change) => new FilterEntry(change.Name.ToString(), (FilterTier)(int)change.Value))]
            : null;
    }
}
