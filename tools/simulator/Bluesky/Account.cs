using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>An identity and its repository. <see cref="AccountActions"/> has what people do with one.</summary>
public sealed class Account
{
    private readonly Dictionary<string, SortedList<string, RepoRecord>> _collections = [];

    internal Account(BlueskyNetwork network, string did, string handle) => (Network, Did, Handle) = (network, did, handle);

    public string Did { get; }

    public string Handle { get; private set; }

    /// <summary>Why the account is inactive, or null while it is active.</summary>
    public string? Status { get; private set; }

    public bool Active => Status is null;

    /// <summary>Moderators' labels, which the AppView shows and Jetstream never does.</summary>
    public IReadOnlyList<string> Labels { get; set; } = [];

    /// <summary>The <c>publicKeyMultibase</c> of the DID document.</summary>
    public string? SigningKey { get; set; }

    internal BlueskyNetwork Network { get; }

    /// <summary>Creates a record, or updates the one with that key.</summary>
    /// <param name="at">When the AppView indexed it, if not now.</param>
    public RepoRecord Put(string collection, JsonObject value, string? rkey = null, DateTimeOffset? at = null)
    {
        if (!value.ContainsKey("$type"))
        {
            value.Insert(0, "$type", collection);
        }

        var subject = (value["subject"] is JsonObject reference ? reference["uri"] : value["subject"])?.ToString();
        var json = Atproto.Utf8(value);
        lock (Network.Gate)
        {
            var timeUs = Network.NextTimeUs();
            var rev = Atproto.Tid(timeUs);
            var earlier = Record(collection, rkey ??= rev);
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
        lock (Network.Gate)
        {
            _collections.GetValueOrDefault(collection)?.Remove(rkey);
            Commit("delete", collection, rkey, Network.NextTimeUs(), []);
        }
    }

    public RepoRecord? Record(string collection, string rkey)
    {
        lock (Network.Gate)
        {
            return _collections.GetValueOrDefault(collection)?.GetValueOrDefault(rkey);
        }
    }

    /// <summary>The collection as it is now, lowest key first.</summary>
    public IReadOnlyList<RepoRecord> Records(string collection)
    {
        lock (Network.Gate)
        {
            return [.. _collections.GetValueOrDefault(collection)?.Values ?? []];
        }
    }

    /// <param name="announce">Whether the identity event names the handle. Recent ones do not.</param>
    public void Rename(string handle, bool announce = false)
    {
        Network.MoveHandle(this, handle);
        Handle = handle;
        EmitRelayEvent(EventKind.Identity, announce ? new() { ["handle"] = handle } : []);
    }

    public void Deactivate(string status = "deactivated")
    {
        Status = status;
        EmitRelayEvent(EventKind.Account, new() { ["active"] = false, ["status"] = status });
    }

    public void Reactivate()
    {
        Status = null;
        EmitRelayEvent(EventKind.Account, new() { ["active"] = true });
    }

    public void DeleteAccount()
    {
        lock (Network.Gate)
        {
            _collections.Clear();
            Deactivate("deleted");
        }
    }

    /// <summary>Announces a broken commit chain, which only the v2 wire carries.</summary>
    public void Resync() => EmitRelayEvent(EventKind.Sync, new() { ["rev"] = Atproto.Tid(Atproto.ToMicroseconds(Network.Now)) });

    public override string ToString() => Handle;

    internal string[] CollectionNames()
    {
        lock (Network.Gate)
        {
            return [.. _collections.Where(collection => collection.Value.Count > 0).Select(collection => collection.Key).Order()];
        }
    }

    private void Commit(string operation, string collection, string rkey, long timeUs, byte[] json) => Network.Append(
        new StreamEvent(EventKind.Commit, Did)
        {
            Operation = operation,
            Collection = collection,
            Rkey = rkey,
            Rev = Atproto.Tid(timeUs),
            Body = json,
        },
        timeUs);

    private void EmitRelayEvent(EventKind kind, JsonObject body)
    {
        body["did"] = Did;

        // The relay's own numbering, which a client must not take for a cursor.
        body["seq"] = 30_000_000_000 + (Network.Log.LastSeq % 1_000_000);
        body["time"] = Atproto.Datetime(Network.Now);
        Network.Emit(new StreamEvent(kind, Did) { Body = Atproto.Utf8(body) });
    }
}
