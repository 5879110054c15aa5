using System.Globalization;
using System.Net;
using System.Text.Json;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Repeats;

namespace Weir.DedupProxy.Timelines;

/// <summary>One status of a timeline page, as bytes and as the rule sees it.</summary>
/// <param name="Bytes">The status exactly as the upstream wrote it.</param>
internal sealed record FetchedStatus(string? Id, ReadOnlyMemory<byte> Bytes, Entry Entry);

/// <summary>
/// The upstream's pages that were fetched for one request of an app, joined in the direction of that request. It owns
/// their pooled memory, so no status may be used after it is disposed of.
/// </summary>
internal sealed class FetchedPages(PageRequest request, Reader reader) : IDisposable
{
    /// <summary>Mastodon sends 40 at most.</summary>
    private const int MaxEntriesPerPage = 1000;

    private readonly List<JsonReply> _replies = [];
    private readonly HashSet<string> _ids = [];

    public List<FetchedStatus> Statuses { get; } = [];

    public int PageCount => _replies.Count;

    public JsonReply Latest => _replies[^1];

    /// <summary>Where the next page starts, or null at the end of the timeline.</summary>
    public string? Cursor { get; private set; }

    /// <summary>How many more requests the upstream will take from this reader, if it says.</summary>
    public int RequestsLeft =>
        int.TryParse(Latest.Header("X-RateLimit-Remaining"), CultureInfo.InvariantCulture, out var left)
            ? left
            : int.MaxValue;

    /// <summary>
    /// Takes over the reply and adds its new statuses. Returns false if it is not a page of a timeline.
    /// </summary>
    public bool TryAdd(JsonReply reply)
    {
        _replies.Add(reply);
        if (reply.Status != HttpStatusCode.OK || Split(reply.Body) is not { } page)
        {
            return false;
        }

        // The upstream always lists the newest first.
        if (request.IsOldestFirst)
        {
            page.Reverse();
        }

        var added = page.FindAll(status => status.Id is null || _ids.Add(status.Id));
        var lastNewId = added.FindLast(status => status.Id is not null)?.Id;
        Statuses.AddRange(added);

        // A short page is not the end, since servers filter after they page. A cursor that does not move is.
        var next = LinkHeader.Parameter(reply.Header("Link"), request.Relation, request.Bound) ?? lastNewId;
        Cursor = next == Cursor ? null : next;

        // Those filters take few entries, so a poll that finds less than half a page has found everything.
        if (request.IsPoll && 2 * page.Count < request.LimitOf(isRefill: PageCount > 1))
        {
            Cursor = null;
        }

        return true;
    }

    /// <summary>Returns the statuses so far for the rule, with the span of the timeline that they cover.</summary>
    public Candidates ToCandidates(TimelineId timeline, int size, MoreEntries more)
    {
        var entries = Statuses.ConvertAll(status => status.Entry);
        var candidates = new Candidates(entries, timeline, size, request.IsOldestFirst, more)
        {
            PolledAbove = request.AboveId is { } id ? reader.KeyOfEntry(id) : null,
        };

        var span = request.Span;
        if (Cursor is null)
        {
            return candidates with { Fetched = span };
        }

        if (TimelineSpan.PositionOf(Cursor) is not { } reached)
        {
            return candidates;
        }

        return request.IsOldestFirst
            ? candidates with { Fetched = span with { Top = reached }, Unfetched = span with { Bottom = reached } }
            : candidates with { Fetched = span with { Bottom = reached }, Unfetched = span with { Top = reached } };
    }

    public void Dispose()
    {
        foreach (var reply in _replies)
        {
            reply.Dispose();
        }
    }

    /// <summary>Returns null for a body that is not a JSON array of a page's size.</summary>
    private List<FetchedStatus>? Split(ReadOnlyMemory<byte> body)
    {
        try
        {
            var json = new JsonScanner(body.Span);
            if (!json.TryEnterArray())
            {
                return null;
            }

            List<FetchedStatus> page = [];
            while (json.NextItem())
            {
                if (page.Count == MaxEntriesPerPage)
                {
                    return null;
                }

                var start = json.Offset;
                var fields = StatusFields.Read(ref json);
                page.Add(new FetchedStatus(fields.Id, body[start..json.Offset], Entry.Read(fields, reader)));
            }

            return json.IsAtEnd ? page : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
