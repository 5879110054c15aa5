using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>The accounts and their records. The AppView, the PDS and Jetstream are views of it. Safe to use from any thread.</summary>
public sealed class BlueskyNetwork
{
    private readonly ConcurrentDictionary<string, Account> _accounts = new();
    private readonly ConcurrentDictionary<string, Account> _handles = new(StringComparer.OrdinalIgnoreCase);
    private readonly ConcurrentDictionary<string, Func<string>> _images = new();
    private readonly AsyncLocal<bool> _offStream = new();
    private readonly TimeProvider _clock;
    private readonly int _seed;
    private long _lastTimeUs;

    internal BlueskyNetwork(TimeProvider clock, int seed) => (_clock, _seed) = (clock, seed);

    public IEnumerable<Account> Accounts => _accounts.Values;

    /// <summary>Every change so far, in order and once, whatever faults did to its delivery.</summary>
    public IReadOnlyList<StreamEvent> History => Log.Snapshot();

    internal EventLog Log { get; } = new();

    /// <summary>Guards every repository, so that revisions and the log agree on the order of changes.</summary>
    internal Lock Gate { get; } = new();

    internal DateTimeOffset Now => _clock.GetUtcNow();

    /// <summary>Without a handle, the account gets one, and so a DID, that no other simulation has.</summary>
    public Account CreateAccount(string? handle = null, string? did = null)
    {
        handle ??= $"u{Guid.NewGuid():N}.test";
        var account = new Account(this, did ?? Atproto.PlcDid($"{_seed}/{handle}"), handle);
        return _accounts.TryAdd(account.Did, account) && _handles.TryAdd(handle, account)
            ? account
            : throw new ArgumentException($"The account {handle} exists already.", nameof(handle));
    }

    public Account[] CreateAccounts(int count) => [.. Enumerable.Range(0, count).Select(_ => CreateAccount())];

    /// <summary>Makes an account for each name and the follows between them, off the stream.</summary>
    public IReadOnlyDictionary<TName, Account> LoadFollows<TName>(IEnumerable<(TName From, TName To)> follows)
        where TName : notnull
    {
        var accounts = new Dictionary<TName, Account>();
        OffStream(() =>
        {
            foreach (var (from, to) in follows)
            {
                Named(from).Follow(Named(to));
            }
        });
        return accounts;

        Account Named(TName name) => accounts.TryGetValue(name, out var account) ? account : accounts[name] = CreateAccount();
    }

    /// <summary>Makes changes that Jetstream does not carry: the past, or what a gap swallowed.</summary>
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

    /// <summary>Puts an event on the stream, dated now, without changing any repository.</summary>
    public void Emit(StreamEvent change)
    {
        lock (Gate)
        {
            Append(change, NextTimeUs());
        }
    }

    public Account? Find(string actor) => _accounts.GetValueOrDefault(actor) ?? _handles.GetValueOrDefault(actor);

    public RepoRecord? FindRecord(string uri) =>
        uri.Split('/') is ["at:", "", var actor, var collection, var rkey] ? Find(actor)?.Record(collection, rkey) : null;

    /// <summary>A blob reference to an SVG image, which the CDN draws when it is asked for.</summary>
    internal JsonObject AddImage(string name, Func<string> draw)
    {
        var cid = Atproto.BlobCid(System.Text.Encoding.UTF8.GetBytes(name));
        _images[cid] = draw;
        return new() { ["$type"] = "blob", ["ref"] = new JsonObject { ["$link"] = cid }, ["mimeType"] = "image/jpeg", ["size"] = 48213 };
    }

    internal string? DrawImage(string cid) => _images.GetValueOrDefault(cid)?.Invoke();

    internal long NextTimeUs() => _lastTimeUs = Math.Max(_lastTimeUs + 1, Atproto.ToMicroseconds(Now));

    internal void Append(StreamEvent change, long timeUs) => Log.Append(change with { TimeUs = timeUs, Streamed = !_offStream.Value });

    internal void MoveHandle(Account account, string handle)
    {
        _handles.TryRemove(account.Handle, out _);
        _handles[handle] = account;
    }
}
