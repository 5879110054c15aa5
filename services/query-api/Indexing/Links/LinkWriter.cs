using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Links;

/// <param name="Added">The links that are new, as they are now stored.</param>
/// <param name="Known">The other links, as they were before.</param>
internal sealed record WrittenLinks(List<StoredLink> Added, Dictionary<LinkId, StoredLink> Known);

/// <summary>Writes the rows of links. What they should hold is decided by <see cref="LinkReviser"/>.</summary>
internal sealed class LinkWriter(QueryDb db)
{
    /// <summary>A popular link is named in every batch. Its row is rewritten for that only this often.</summary>
    private static readonly TimeSpan SeenAtResolution = TimeSpan.FromMinutes(1);

    /// <summary>
    /// Writes the columns that are decided under the lock. The preview worker changes others without it.
    /// </summary>
    public static async Task UpsertAsync(ShareLock locked, List<StoredLink> links, CancellationToken cancellation)
    {
        if (links.Count == 0)
        {
            return;
        }

        var rows = BulkRows.Of(links.Select(link => new
        {
            link.Id,
            link.CanonicalUrl,
            link.Url,
            Awkwardness = link.SpellingPenalty,
            link.Site,
            link.Kind,
            link.BareId,
            link.RulesVersion,
            link.SeenAt,
            link.Card,
            link.CardAt,
            link.CardAuthorId,
            link.CardRestrictions,
            link.Byline,
            link.GiftUrl,
            link.HeadlineKey,
        }));
        await locked.Db.ExecuteAsync(
            $"""
            INSERT INTO links ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (id) DO UPDATE SET {rows.SetAllExcept("id", "canonical_url", "site")}
            """,
            cancellation);
    }

    /// <summary>
    /// Makes a link another name of <paramref name="parent"/>, or with null a link of its own again. The links that
    /// lead to it go along. It returns the link that they all now stand for, or null if the move would make a circle.
    /// </summary>
    public static async Task<LinkId?> MoveAsync(
        ShareLock locked, LinkId link, LinkId? parent, CancellationToken cancellation)
    {
        var roots = await locked.Db.QueryAsync<LinkId>(
            $"""
            WITH RECURSIVE moved AS (
                SELECT {link} AS id
                UNION
                SELECT child.id FROM moved,
                LATERAL (SELECT id FROM links WHERE leads_to = moved.id OR merged_into = moved.id OFFSET 0) child),
            target AS (
                SELECT coalesce(
                    (SELECT coalesce(merged_into, id) FROM links WHERE id = {parent}::bigint), {link}) AS root)
            UPDATE links SET
                merged_into = nullif(root, id),
                leads_to = CASE WHEN id = {link} THEN {parent}::bigint ELSE coalesce(leads_to, merged_into) END
            FROM target
            WHERE id = ANY(ARRAY(SELECT id FROM moved)) AND NOT EXISTS (SELECT FROM moved WHERE id = {parent}::bigint)
            RETURNING root
            """,
            cancellation);
        return roots.Count == 0 ? null : roots[0];
    }

    /// <summary>Adds the links that are new, and improves the spelling of the others.</summary>
    public async Task<WrittenLinks> WriteAsync(
        ShareLock locked, IEnumerable<StoredLink> sightings, CancellationToken cancellation)
    {
        var incoming = sightings
            .GroupBy(link => link.Id)
            .Select(ofLink => ofLink.Aggregate((kept, other) => kept.CombineWith(other)))
            .ToList();
        if (incoming.Count == 0)
        {
            return new WrittenLinks(Added: [], Known: []);
        }

        LinkId[] ids = [.. incoming.Select(link => link.Id)];
        var known = await db.Links.AsNoTracking()
            .Where(link => ids.Contains(link.Id))
            .ToDictionaryAsync(link => link.Id, cancellation);
        List<StoredLink> changed = [];
        foreach (var link in incoming)
        {
            var stored = known.GetValueOrDefault(link.Id);
            var combined = stored?.CombineWith(link) ?? link;
            if (stored is null || combined.Url != stored.Url || combined.SeenAt - stored.SeenAt > SeenAtResolution)
            {
                changed.Add(combined);
            }
        }

        var added = incoming.FindAll(link => !known.ContainsKey(link.Id));
        locked.NoteChanged(added.Select(link => link.Id));
        await UpsertAsync(locked, changed, cancellation);
        return new WrittenLinks(added, known);
    }
}
