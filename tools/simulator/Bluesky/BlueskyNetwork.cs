using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>
/// Holds the simulated accounts and their records, which the AppView, the PDS and Jetstream all
/// serve. It is safe to use from any thread.
/// </summary>
public sealed class BlueskyNetwork
{
    private readonly ConcurrentDictionary<string, Account> _accounts = new();
    private readonly ConcurrentDictionary<string, Account> _handles = new(StringComparer.OrdinalIgnoreCase);
    private readonly ConcurrentDictionary<string, Func<string>> _images = new();
    private readonly AsyncLocal<bool> _offStream = new();
    private readonly AsyncLocal<DateTimeOffset?> _pastTime = new();
    private readonly TimeProvider _clock;
    private readonly int _seed;
    private long _lastTimeUs;

    internal BlueskyNetwork(TimeProvider clock, int seed)
    {
        _clock = clock;
        _seed = seed;
    }

    public IEnumerable<Account> Accounts => _accounts.Values;

    /// <summary>
    /// Every change so far, once each and in order. Faults in delivery do not affect it.
    /// </summary>
    public IReadOnlyList<StreamEvent> History => Log.Snapshot();

    internal EventLog Log { get; } = new();

    /// <summary>Guards every repository, so that revisions and the log agree on the order of changes.</summary>
    internal Lock SyncRoot { get; } = new();

    internal DateTimeOffset Now => _pastTime.Value ?? _clock.GetUtcNow();

    /// <summary>
    /// Creates an account. Without a handle it gets a random one, and so a DID that no other
    /// simulation has.
    /// </summary>
    public Account CreateAccount(string? handle = null, string? did = null)
    {
        handle ??= $"u{Guid.NewGuid():N}.test";
        var account = new Account(this, did ?? Atproto.PlcDid($"{_seed}/{handle}"), handle);
        var isNew = _accounts.TryAdd(account.Did, account) && _handles.TryAdd(handle, account);
        if (!isNew)
        {
            throw new ArgumentException($"The account {handle} exists already.", nameof(handle));
        }

        return account;
    }

    public Account[] CreateAccounts(int count) => [.. Enumerable.Range(0, count).Select(_ => CreateAccount())];

    /// <summary>
    /// Creates an account for each name, and the follows between them. Jetstream carries none
    /// of it.
    /// </summary>
    public IReadOnlyDictionary<TName, Account> LoadFollows<TName>(IEnumerable<(TName From, TName To)> follows)
        where TName : notnull
    {
        var accounts = new Dictionary<TName, Account>();
        OffStream(() =>
        {
            foreach (var (from, to) in follows)
            {
                GetOrCreate(from).Follow(GetOrCreate(to));
            }
        });
        return accounts;

        Account GetOrCreate(TName name)
        {
            if (!accounts.TryGetValue(name, out var account))
            {
                account = CreateAccount();
                accounts.Add(name, account);
            }

            return account;
        }
    }

    /// <summary>
    /// Makes changes that Jetstream does not carry, such as those from before Weir started or
    /// from a gap in the stream.
    /// </summary>
    public void OffStream(Action changes) => OffStream(() =>
    {
        changes();
        return 0;
    });

    /// <inheritdoc cref="OffStream(Action)"/>
    public T OffStream<T>(Func<T> changes)
    {
        var before = _offStream.Value;
        _offStream.Value = true;
        try
        {
            return changes();
        }
        finally
        {
            _offStream.Value = before;
        }
    }

    /// <summary>
    /// Makes changes as of an earlier time, for Jetstream to replay. The stream's time never goes back, so the past
    /// has to be written in order, and before the present.
    /// </summary>
    public void InThePast(DateTimeOffset time, Action changes)
    {
        _pastTime.Value = time;
        try
        {
            changes();
        }
        finally
        {
            _pastTime.Value = null;
        }
    }

    /// <summary>Puts an event on the stream, dated now, without changing any repository.</summary>
    public void Emit(StreamEvent change)
    {
        lock (SyncRoot)
        {
            Append(change, NextTimeUs());
        }
    }

    /// <summary>Finds an account by its DID or its handle.</summary>
    public Account? Find(string actor) => _accounts.GetValueOrDefault(actor) ?? _handles.GetValueOrDefault(actor);

    public RepoRecord? FindRecord(string uri)
    {
        if (uri.Split('/') is not ["at:", "", var actor, var collection, var rkey])
        {
            return null;
        }

        return Find(actor)?.Record(collection, rkey);
    }

    /// <summary>
    /// Returns a blob reference to an SVG image. The image is drawn only when the CDN is asked
    /// for it.
    /// </summary>
    internal JsonObject RegisterImage(string name, Func<string> draw)
    {
        var cid = Atproto.BlobCid(System.Text.Encoding.UTF8.GetBytes(name));
        _images[cid] = draw;
        return new JsonObject
        {
            ["$type"] = "blob",
            ["ref"] = new JsonObject { ["$link"] = cid },
            ["mimeType"] = "image/jpeg",
            ["size"] = 48213,
        };
    }

    internal Account? FindActive(string actor) => Find(actor) is { Active: true } account ? account : null;

    internal string? DrawImage(string cid) => _images.GetValueOrDefault(cid)?.Invoke();

    /// <summary>
    /// Returns a time that is later than that of any earlier change. The caller holds
    /// <see cref="SyncRoot"/>.
    /// </summary>
    internal long NextTimeUs()
    {
        _lastTimeUs = Math.Max(_lastTimeUs + 1, Atproto.ToMicroseconds(Now));
        return _lastTimeUs;
    }

    internal void Append(StreamEvent change, long timeUs) =>
        Log.Append(change with { TimeUs = timeUs, Streamed = !_offStream.Value });

    internal void MoveHandle(Account account, string handle)
    {
        _handles.TryRemove(account.Handle, out _);
        _handles[handle] = account;
    }
}
