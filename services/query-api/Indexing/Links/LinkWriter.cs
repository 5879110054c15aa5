using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>Stores links, and merges two that turn out to be one page.</summary>
internal sealed class LinkWriter(QueryDb db, ShareDeriver shares)
{
    /// <summary>A popular link is named in every batch. Its row is rewritten for that only this often.</summary>
    private static readonly TimeSpan SeenAtResolution = TimeSpan.FromMinutes(1);

    /// <summary>Adds the links that are new, and improves the spelling and the card of the others.</summary>
    public async Task WriteAsync(ShareLock locked, IEnumerable<StoredLink> sightings, CancellationToken cancellation)
    {
        var incoming = sightings
            .GroupBy(link => link.Id)
            .Select(ofLink => ofLink.Aggregate((kept, other) => kept.CombineWith(other)))
            .ToList();
        if (incoming.Count == 0)
        {
            return;
        }

        var known = await LoadAsync([.. incoming.Select(link => link.Id)], cancellation);
        List<StoredLink> changed = [];
        foreach (var link in incoming)
        {
            var stored = known.GetValueOrDefault(link.Id);
            var combined = stored?.CombineWith(link) ?? link;
            if (stored is null || IsWorthWriting(stored, combined))
            {
                changed.Add(combined);
            }
        }

        await UpsertAsync(locked, changed, cancellation);
    }

    /// <summary>
    /// Makes <paramref name="sourceId"/> another name of <paramref name="targetId"/>, and moves its shares.
    /// </summary>
    public async Task MergeAsync(ShareLock locked, LinkId sourceId, LinkId targetId, CancellationToken cancellation)
    {
        var finalId = await db.Links
            .Where(link => link.Id == targetId)
            .Select(link => link.MergedInto)
            .FirstOrDefaultAsync(cancellation) ?? targetId;
        if (finalId == sourceId)
        {
            return;
        }

        await db.ExecuteAsync(
            $"UPDATE links SET merged_into = {finalId} WHERE id = {sourceId} OR merged_into = {sourceId}",
            cancellation);

        var both = await LoadAsync([sourceId, finalId], cancellation);
        if (both.GetValueOrDefault(finalId) is { Claim: null } target && both.TryGetValue(sourceId, out var source))
        {
            await UpsertAsync(locked, [target.OfferCard(source.Claim)], cancellation);
        }

        var posts = await db.Shares
            .Where(share => share.LinkId == sourceId)
            .Select(share => share.PostId)
            .ToListAsync(cancellation);
        await shares.DeriveAsync(locked, posts, cancellation);
    }

    private static bool IsWorthWriting(StoredLink stored, StoredLink combined) =>
        combined.SeenAt - stored.SeenAt > SeenAtResolution || combined with { SeenAt = stored.SeenAt } != stored;

    private Task<Dictionary<LinkId, StoredLink>> LoadAsync(LinkId[] ids, CancellationToken cancellation) =>
        db.Links.AsNoTracking().Where(link => ids.Contains(link.Id)).ToDictionaryAsync(link => link.Id, cancellation);

    /// <summary>Writes the columns that are decided here. The preview worker changes others without the lock.</summary>
    private static async Task UpsertAsync(ShareLock locked, List<StoredLink> links, CancellationToken cancellation)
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
            link.SeenAt,
            link.Card,
            link.CardAt,
            link.CardAuthorId,
        }));
        await locked.Db.ExecuteAsync(
            $"""
            INSERT INTO links ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (id) DO UPDATE SET {rows.SetAllExcept("id", "canonical_url", "site")}
            """,
            cancellation);
    }
}
