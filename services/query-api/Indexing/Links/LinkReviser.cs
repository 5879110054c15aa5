using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>
/// Brings links in line with their <see cref="LinkEvidence"/>. Merges and cards are always decided afresh from what
/// is stored, so either is undone when its evidence goes, and the order in which evidence comes makes no difference.
/// </summary>
internal sealed class LinkReviser(
    QueryDb db, LinkWriter writer, PostCards cards, Release1Links release1, ShareDeriver shares)
{
    /// <summary>A merge changes the evidence of the link merged into, which is revised in the next round.</summary>
    private const int MaxRounds = 6;

    private const int MaxRelativesCompared = 50;

    /// <summary>Revises the links, and derives the shares of the changed posts and of every link that moved.</summary>
    /// <param name="traces">The trace of each changed post that has one.</param>
    public async Task ReviseAsync(
        ShareLock locked,
        IEnumerable<LinkId> links,
        IReadOnlyList<PostId> changedPosts,
        CancellationToken cancellation,
        Dictionary<PostId, string?>? traces = null)
    {
        HashSet<LinkId> formerPages = [];
        LinkId[] pending = [.. links.Distinct()];
        for (var round = 0; round < MaxRounds && pending.Length > 0; round++)
        {
            pending = await ReviseOnceAsync(locked, pending, formerPages, cancellation);
        }

        var movedPosts = formerPages.Count == 0
            ? []
            : await db.QueryAsync<PostId>(
                $"SELECT post_id FROM shares WHERE link_id = ANY({formerPages})", cancellation);
        await shares.DeriveAsync(locked, [.. changedPosts.Union(movedPosts)], cancellation, traces);
    }

    /// <summary>Takes back the cards and the shares of posts whose rows have been deleted.</summary>
    public async Task WithdrawAsync(ShareLock locked, IReadOnlyList<PostId> posts, CancellationToken cancellation) =>
        await ReviseAsync(locked, await PostCards.RemoveAsync(locked, posts, cancellation), posts, cancellation);

    /// <summary>
    /// Returns those of the links, which have just been added, that revising could change. Most have one card and no
    /// relative, so all of their evidence is at hand and need not be read back.
    /// </summary>
    public async Task<List<LinkId>> FindUnsettledAsync(
        List<StoredLink> added, IEnumerable<PostCard> addedCards, CancellationToken cancellation)
    {
        if (added.Count == 0)
        {
            return [];
        }

        var unsettled = await db.QueryAsync<LinkId>(
            $"""
            SELECT bare_id FROM links
            WHERE bare_id = ANY({added.ConvertAll(link => link.Id)}) AND merged_into IS NULL
            """,
            cancellation);
        var cardsByLink = addedCards.ToLookup(card => card.LinkId);
        unsettled.AddRange(added.Where(link => !IsSettled(link, [.. cardsByLink[link.Id]])).Select(link => link.Id));
        return unsettled;
    }

    private static bool IsSettled(StoredLink added, PostCard[] cards)
    {
        if (added.BareId is not null || cards.Length > 1)
        {
            return false;
        }

        var evidence = new LinkEvidence(added, page: null, cards);
        return evidence.Revised() == added && evidence.PageByRules() is null;
    }

    /// <summary>Returns the links whose evidence this round has changed.</summary>
    /// <param name="formerPages">Collects the links under which the shares of a moved link are still stored.</param>
    private async Task<LinkId[]> ReviseOnceAsync(
        ShareLock locked, LinkId[] ids, HashSet<LinkId> formerPages, CancellationToken cancellation)
    {
        var all = await LoadEvidenceAsync(locked, ids, cancellation);
        var revised = all.Select(evidence => (Before: evidence.Link, After: evidence.Revised()))
            .Where(link => link.Before != link.After)
            .Select(link => link.After)
            .ToList();
        await LinkWriter.UpsertAsync(locked, revised, cancellation);
        locked.NoteChanged(revised.Select(link => link.Id));

        // Being pointed at by a rule is no reason to keep a link, so the sighting carries the earliest time.
        var byRules = all.ToDictionary(evidence => evidence, evidence => evidence.PageByRules());
        var pages = byRules.Values.Where(page => page is not null);
        await writer.WriteAsync(
            locked, pages.Select(page => StoredLink.Of(page!, DateTimeOffset.UnixEpoch)), cancellation);

        var families = all.ToLookup(evidence => evidence.Family);
        var next = all.Select(evidence => evidence.Link.MergedInto).OfType<LinkId>().ToHashSet();
        next.ExceptWith(all.Select(evidence => evidence.Link.Id));
        foreach (var (evidence, page) in byRules)
        {
            var link = evidence.Link;
            var parent = page is null
                ? evidence.PageByFetch() ?? evidence.PageByTitle(families[evidence.Family])
                : LinkId.Of(page);
            var hasMoved = parent != link.LeadsTo || (parent is null && link.MergedInto is not null);
            if (hasMoved && await LinkWriter.MoveAsync(locked, link.Id, parent, cancellation) is { } root)
            {
                formerPages.Add(link.MergedInto ?? link.Id);
                next.UnionWith([root, parent ?? root, link.MergedInto ?? root]);
            }
        }

        return [.. next];
    }

    /// <summary>Loads the links, and the links that may be the same page because only their queries differ.</summary>
    private async Task<List<LinkEvidence>> LoadEvidenceAsync(
        ShareLock locked, LinkId[] ids, CancellationToken cancellation)
    {
        var relatives = await db.QueryAsync<LinkId>(
            $"""
            SELECT relative.id FROM links link, LATERAL (
                (SELECT id FROM links WHERE bare_id = coalesce(link.bare_id, link.id) AND merged_into IS NULL
                    LIMIT {MaxRelativesCompared})
                UNION ALL
                SELECT unnest(ARRAY[link.bare_id, link.leads_to]) WHERE link.bare_id IS NOT NULL) relative
            WHERE link.id = ANY({ids}) AND relative.id IS NOT NULL
            """,
            cancellation);
        LinkId[] wanted = [.. ids.Union(relatives)];
        var links = await db.Links.AsNoTracking().Where(link => wanted.Contains(link.Id)).ToListAsync(cancellation);
        await release1.AdoptAsync(locked, links.FindAll(link => link.RulesVersion == 0), cancellation);

        // Only a fetched link can have a page, and most links are never fetched.
        LinkId[] fetched = [.. links.Where(MayHavePage).Select(link => link.Id)];
        var pages = fetched.Length == 0
            ? []
            : await db.Pages.AsNoTracking()
                .Where(page => fetched.Contains(page.LinkId))
                .ToDictionaryAsync(page => page.LinkId, cancellation);
        var posted = await cards.ReadAsync([.. links.Select(link => link.Id)], cancellation);
        return links.ConvertAll(link => new LinkEvidence(link, pages.GetValueOrDefault(link.Id), [.. posted[link.Id]]));

        static bool MayHavePage(StoredLink link) =>
            link.IsFetched || link.PreviewDueAt is not null || link.MergedInto is not null
                || link.CardAt == CardClaim.PageTime;
    }
}
