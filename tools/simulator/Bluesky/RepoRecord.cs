using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>One revision of a record in an account's repository.</summary>
public sealed class RepoRecord
{
    internal RepoRecord(Account author, string collection, string rkey, string rev, byte[] json)
    {
        Author = author;
        Collection = collection;
        Rkey = rkey;
        Rev = rev;
        Json = json;
    }

    public Account Author { get; }

    public string Collection { get; }

    public string Rkey { get; }

    public string Rev { get; }

    public string Uri => $"at://{Author.Did}/{Collection}/{Rkey}";

    public string Cid => Atproto.RecordCid(Json);

    /// <summary>When the AppView indexed the record. An author feed is sorted by it.</summary>
    public DateTimeOffset IndexedAt { get; internal init; }

    /// <summary>The DID of a follow or block, or the AT-URI of what a repost or like points at.</summary>
    public string? Subject { get; internal init; }

    /// <summary>Moderators' labels, which the AppView shows and Jetstream never does.</summary>
    public IReadOnlyList<string> Labels { get; set; } = [];

    /// <summary>Whether moderators have removed it from the AppView. Jetstream says nothing of that.</summary>
    public bool IsTakenDown { get; set; }

    /// <summary>
    /// For a custom feed, gives its posts. Without this, the feed refuses a caller who is not signed in.
    /// </summary>
    public Func<IEnumerable<RepoRecord>>? Generate { get; set; }

    internal byte[] Json { get; }

    /// <summary>Returns a copy of the record's value.</summary>
    public JsonObject Value() => JsonNode.Parse(Json)!.AsObject();

    /// <summary>
    /// Returns the reference by which a like, a repost or a quote points at this revision.
    /// </summary>
    public JsonObject StrongRef() => new() { ["cid"] = Cid, ["uri"] = Uri };

    public void Delete() => Author.Delete(Collection, Rkey);
}
