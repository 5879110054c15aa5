using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>One revision of a record in an account's repository.</summary>
public sealed class RepoRecord
{
    internal RepoRecord(Account author, string collection, string rkey, string rev, byte[] json) =>
        (Author, Collection, Rkey, Rev, Json) = (author, collection, rkey, rev, json);

    public Account Author { get; }

    public string Collection { get; }

    public string Rkey { get; }

    public string Rev { get; }

    public string Uri => $"at://{Author.Did}/{Collection}/{Rkey}";

    public string Cid => Atproto.RecordCid(Json);

    /// <summary>Where the record sorts in an author feed.</summary>
    public DateTimeOffset IndexedAt { get; internal init; }

    /// <summary>The DID of a follow or block, or the AT-URI of what a repost or like points at.</summary>
    public string? Subject { get; internal init; }

    internal byte[] Json { get; }

    /// <summary>A copy of the record's value.</summary>
    public JsonObject Value() => JsonNode.Parse(Json)!.AsObject();

    public JsonObject StrongRef() => new() { ["cid"] = Cid, ["uri"] = Uri };

    public void Delete() => Author.Delete(Collection, Rkey);
}
