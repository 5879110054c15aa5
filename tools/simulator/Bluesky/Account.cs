using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>
/// A simulated Bluesky account and its repository of records. <see cref="AccountActions"/> has
/// the things that people do with one, such as posting and following.
/// </summary>
public sealed class Account
{
    private readonly Dictionary<string, SortedList<string, RepoRecord>> _collections = [];

    internal Account(BlueskyNetwork network, string did, string handle)
    {
        Network = network;
        Did = did;
        Handle = handle;
    }

    public string Did { get; }

    public string Handle { get; private set; }

    /// <summary>Why the account is inactive, or null while it is active.</summary>
    public string? Status { get; private set; }

    public bool Active => Status is null;

    /// <summary>Moderators' labels, which the AppView shows and Jetstream never does.</summary>
    public IReadOnlyList<string> Labels { get; set; } = [];

    /// <summary>Moderators' labels on the profile record, which are about the avatar alone.</summary>
    public IReadOnlyList<string> AvatarLabels { get; set; } = [];

    /// <summary>The <c>publicKeyMultibase</c> of the DID document.</summary>
    public string? SigningKey { get; set; }

    public PrivateSettings Private { get; set; } = new();

    internal BlueskyNetwork Network { get; }

    /// <summary>Creates a record, or updates the one with that key.</summary>
    /// <param name="at">When the AppView indexed it, if not now.</param>
    public RepoRecord Put(string collection, JsonObject value, string? rkey = null, DateTimeOffset? at = null)
    {
        if (!value.ContainsKey("$type"))
        {
            value.Insert(0, "$type", collection);
        }

        var subject = SubjectOf(value);
        var json = Atproto.ToUtf8(value);
        lock (Network.SyncRoot)
        {
            var timeUs = Network.NextTimeUs();
            var rev = Atproto.Tid(timeUs);
            rkey ??= rev;
            var earlier = Record(collection, rkey);
            var record = new RepoRecord(this, collection, rkey, rev, json)
            {
                IndexedAt = at ?? earlier?.IndexedAt ?? Atproto.FromMicroseconds(timeUs),
                Subject = subject,
            };
            _collections.TryAdd(collection, new SortedList<string, RepoRecord>(StringComparer.Ordinal));
            _collections[collection][rkey] = record;
            Commit(earlier is null ? "create" : "update", collection, rkey, timeUs, json);
            return record;
        }
    }

    public void Delete(string collection, string rkey)
    {
        lock (Network.SyncRoot)
        {
            _collections.GetValueOrDefault(collection)?.Remove(rkey);
            Commit("delete", collection, rkey, Network.NextTimeUs(), json: []);
        }
    }

    public RepoRecord? Record(string collection, string rkey)
    {
        lock (Network.SyncRoot)
        {
            return _collections.GetValueOrDefault(collection)?.GetValueOrDefault(rkey);
        }
    }

    /// <summary>Returns the collection's current records, lowest key first.</summary>
    public IReadOnlyList<RepoRecord> Records(string collection)
    {
        lock (Network.SyncRoot)
        {
            return [.. _collections.GetValueOrDefault(collection)?.Values ?? []];
        }
    }

    /// <param name="announce">Whether the identity event names the handle. Recent ones do not.</param>
    public void Rename(string handle, bool announce = false)
    {
        Network.MoveHandle(this, handle);
        Handle = handle;
        var body = new JsonObject();
        if (announce)
        {
            body["handle"] = handle;
        }

        EmitRelayEvent(EventKind.Identity, body);
    }

    public void Deactivate(string status = "deactivated")
    {
        Status = status;
        EmitRelayEvent(EventKind.Account, new JsonObject { ["active"] = false, ["status"] = status });
    }

    public void Reactivate()
    {
        Status = null;
        EmitRelayEvent(EventKind.Account, new JsonObject { ["active"] = true });
    }

    public void DeleteAccount()
    {
        lock (Network.SyncRoot)
        {
            _collections.Clear();
            Deactivate("deleted");
        }
    }

    /// <summary>Announces a broken commit chain. Only the v2 wire carries this event.</summary>
    public void Resync()
    {
        var rev = Atproto.Tid(Atproto.ToMicroseconds(Network.Now));
        EmitRelayEvent(EventKind.Sync, new JsonObject { ["rev"] = rev });
    }

    public override string ToString() => Handle;

    internal string[] CollectionNames()
    {
        lock (Network.SyncRoot)
        {
            return _collections.Keys.Where(name => _collections[name].Count > 0).Order().ToArray();
        }
    }

    // The subject of a like or a repost is a reference to a record. That of a follow or a block is a DID.
    private static string? SubjectOf(JsonObject value)
    {
        var subject = value["subject"];
        return subject is JsonObject reference ? reference["uri"]?.ToString() : subject?.ToString();
    }

    private void Commit(string operation, string collection, string rkey, long timeUs, byte[] json)
    {
        var change = new StreamEvent(EventKind.Commit, Did)
        {
            Operation = operation,
            Collection = collection,
            Rkey = rkey,
            Rev = Atproto.Tid(timeUs),
            Body = json,
        };
        Network.Append(change, timeUs);
    }

    private void EmitRelayEvent(EventKind kind, JsonObject body)
    {
        body["did"] = Did;

        // The relay numbers events in its own way. A client must not use this number as a cursor.
        body["seq"] = 30_000_000_000 + (Network.Log.LastSeq % 1_000_000);
        body["time"] = Atproto.Datetime(Network.Now);
        Network.Emit(new StreamEvent(kind, Did) { Body = Atproto.ToUtf8(body) });
    }
}
