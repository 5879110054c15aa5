using System.Globalization;
using System.Net;
using System.Text.Json;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Repeats;

namespace Weir.DedupProxy.Timelines;

/// <param name="Bytes">As the upstream wrote it.</param>
internal sealed record Status(string? Id, JsonElement Json, ReadOnlyMemory<byte> Bytes, Entry Entry);

/// <summary>The pages fetched for one request, joined in its direction. It owns their memory.</summary>
internal sealed class Stretch(PageRequest request, Reader reader) : IDisposable
{
    /// <summary>Mastodon sends 40 at most.</summary>
    private const int MaxEntries = 1000;

    private readonly List<JsonReply> _replies = [];
    private readonly HashSet<string> _ids = [];

    public List<Status> Statuses { get; } = [];

    public int Pages => _replies.Count;

    public JsonReply Latest => _replies[^1];

    /// <summary>Where the next page starts. Null at the end of the timeline.</summary>
    public string? Cursor { get; private set; }

    /// <summary>How many more requests the upstream will take from this reader, where it says.</summary>
    public int RequestsLeft =>
        int.TryParse(Latest.Header("X-RateLimit-Remaining"), CultureInfo.InvariantCulture, out var left) ? left : int.MaxValue;

    /// <returns>False if the reply is no page of a timeline.</returns>
    public bool TryAdd(JsonReply reply)
    {
        _replies.Add(reply);
        if (reply is not { Status: HttpStatusCode.OK, Json.ValueKind: JsonValueKind.Array } || reply.Json.GetArrayLength() > MaxEntries)
        {
            return false;
        }

        var page = reply.Json.EnumerateArray().Select(
            json => new Status(MastodonJson.IdOf(json), json, reply.Slice(json), Entry.Read(json, reader)));
        var added = (request.GoesUp ? page.Reverse() : page).Where(status => status.Id is null || _ids.Add(status.Id)).ToList();
        Statuses.AddRange(added);

        // A short page is not the end, since servers filter after they page. A cursor that does not move is.
        var next = LinkHeader.Parameter(reply.Header("Link"), request.Relation, request.Bound)
            ?? added.FindLast(status => status.Id is not null)?.Id;
        Cursor = next == Cursor ? null : next;
        return true;
    }

    public void Dispose() => _replies.ForEach(reply => reply.Dispose());
}
