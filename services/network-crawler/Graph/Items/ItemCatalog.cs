using Weir.NetworkCrawler.Graph.Signals;
using Weir.Shared.Accounts;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Stores the items that signals and activities mention, and erases those of deleted accounts.</summary>
internal sealed class ItemCatalog(CrawlerDb db, IAccountDirectory accounts, TimeProvider clock)
{
    private const int ActivityIdLength = 16;

    /// <summary>The SQL assignments that delete an item, and leave nothing of what it said.</summary>
    public static FormattableString ErasedContentSql =>
        $"is_deleted = true, text = NULL, link = NULL, sites = NULL, related_ids = NULL";

    /// <summary>Turns each signal whose item is the id of an activity into one on that activity's item.</summary>
    public async Task<Signal[]> ResolveActivitiesAsync(Signal[] signals, CancellationToken cancellation)
    {
        var ids = signals
            .Where(signal => signal.Item is { Length: ActivityIdLength } id && id.All(char.IsAsciiHexDigit))
            .Select(signal => signal.ItemId!.Value)
            .ToArray();
        if (ids.Length == 0)
        {
            return signals;
        }

        var activities = await db.QueryAsync<ActivityItem>(
            SqlText.PreferIndexes(
                $"""
                SELECT a.id, i.name FROM item_adds a JOIN items i ON i.id = a.item_id
                WHERE a.id = ANY({ids}) AND NOT i.is_deleted
                """),
            cancellation);
        var names = activities.ToDictionary(activity => activity.Id, activity => activity.Name);
        return Array.ConvertAll(
            signals,
            signal => signal.ItemId is { } id && names.TryGetValue(id, out var name) ? signal.On(name) : signal);
    }

    /// <summary>Adds the signals' items, and keeps each creator that a member named as that member's claim.</summary>
    public async Task AddSignalledAsync(List<Signal> signals, CancellationToken cancellation)
    {
        // A member's block signals are not capped by the day, so they may store nothing but the block.
        var withItems = signals.FindAll(
            signal => signal is { Item: not null } and not { Source: ItemSource.Member, Kind: SignalKind.Block });
        if (withItems.Count == 0)
        {
            return;
        }

        var mentions = withItems.Select(signal => new ItemMention(
            signal.Item!, signal.Creator, signal.At, signal.Source, signal.IsLinkShare ? signal.ViewerId : null));
        var claims = BulkRows.Of(withItems
            .Where(signal => signal is { Source: ItemSource.Member, Creator: not null })
            .Where(signal => ItemName.AuthorOf(signal.Item) is null)
            .Select(signal => new CreatorClaim(
                signal.ViewerId,
                signal.ItemId!.Value,
                AccountId.Of(signal.Creator!),
                signal.Creator!,
                clock.GetUtcNow())));
        List<FormattableString> statements = [UpsertSql(mentions)];
        if (claims.Count > 0)
        {
            statements.Add(
                $"INSERT INTO creator_claims ({claims.Columns}) SELECT * FROM {claims} AS c ON CONFLICT DO NOTHING");
        }

        await db.ExecuteAsync(SqlText.Join(statements), cancellation);
    }

    /// <summary>Adds the items that are new. The first creator named for an item stands.</summary>
    public async Task AddAsync(IReadOnlyCollection<ItemMention> mentions, CancellationToken cancellation)
    {
        if (mentions.Count > 0)
        {
            await db.ExecuteAsync(SqlText.PreferIndexes(UpsertSql(mentions)), cancellation);
        }
    }

    /// <summary>
    /// Erases what these creators made before their accounts were deleted. It runs after the commit of a deletion and
    /// after that of a post, so whichever comes second sees the other.
    /// </summary>
    public async Task EraseAsync(AccountId[] creators, CancellationToken cancellation)
    {
        if (creators.Length == 0)
        {
            return;
        }

        var erasures = await accounts.FindErasuresAsync(creators, cancellation);
        if (erasures.Count == 0)
        {
            return;
        }

        await db.ExecuteAsync(
            SqlText.PreferIndexes(
                $"""
                UPDATE items i SET {ErasedContentSql}
                FROM {BulkRows.Of(erasures)} AS a
                WHERE i.creator_id = a.id AND {AccountStatus.HasErasedSql("a.erased_at", "i.created_at")}
                    AND NOT is_deleted
                """),
            cancellation);
    }

    private FormattableString UpsertSql(IEnumerable<ItemMention> mentions)
    {
        var now = clock.GetUtcNow();
        var rows = BulkRows.Of(mentions.GroupBy(mention => mention.Name)
            .Select(ofItem => Combine(ofItem.Key, ofItem, now))
            .OrderBy(row => row.Id));

        // Rows that would not change are left out first, because ON CONFLICT would lock each of them, and popular
        // items are in every batch. A provisional row never changes a stored one.
        return $"""
            INSERT INTO items AS i ({rows.Columns}, is_deleted, is_reply, restrictions)
            SELECT m.*, false, false, 0 FROM {rows} AS m
            WHERE NOT EXISTS (SELECT FROM items k WHERE k.id = m.id AND (m.is_provisional OR (
                NOT k.is_provisional
                AND (k.creator IS NOT NULL OR m.creator IS NULL)
                AND (k.is_permanent OR NOT m.is_permanent)
                AND (k.created_at <= m.created_at OR k.revision IS NOT NULL)
                AND (m.sharer_id IS NULL OR k.has_several_sharers
                    OR (k.sharer_id = m.sharer_id AND NOT m.has_several_sharers)))))
            ORDER BY m.id
            ON CONFLICT (id) DO UPDATE SET
                creator = coalesce(i.creator, excluded.creator),
                creator_id = coalesce(i.creator_id, excluded.creator_id),
                created_at = CASE
                    WHEN i.revision IS NOT NULL THEN i.created_at
                    WHEN i.is_provisional THEN excluded.created_at
                    ELSE least(i.created_at, excluded.created_at) END,
                is_permanent = i.is_permanent OR excluded.is_permanent,
                is_provisional = false,
                introduced_at = CASE WHEN i.is_provisional THEN excluded.introduced_at ELSE i.introduced_at END,
                sharer_id = coalesce(i.sharer_id, excluded.sharer_id),
                has_several_sharers = i.has_several_sharers OR excluded.has_several_sharers
                    OR (i.sharer_id <> excluded.sharer_id) IS TRUE
            WHERE NOT excluded.is_provisional
            """;
    }

    /// <summary>Makes one row of a batch's mentions of an item. A member's mention gives only the name.</summary>
    private static MentionedItem Combine(string name, IEnumerable<ItemMention> mentions, DateTimeOffset now)
    {
        var trusted = mentions.Where(mention => mention.Source != ItemSource.Member).ToList();
        var isProvisional = trusted.Count == 0;
        var creator = trusted.Find(mention => mention.Creator is not null)?.Creator;
        var sharers = trusted.Select(mention => mention.Sharer).OfType<AccountId>().Distinct().ToList();
        var isFromAdmin = trusted.Exists(mention => mention.Source == ItemSource.Admin);
        return new MentionedItem(
            ItemId.Of(name),
            name,
            creator,
            CreatorId: creator is null ? null : AccountId.Of(creator),
            CreatedAt: isProvisional ? now : trusted.Min(mention => mention.At),
            IsPermanent: isFromAdmin && ItemName.AuthorOf(name) is null,
            Sites: ItemName.SiteOf(name),
            isProvisional,
            IntroducedAt: isProvisional ? null : now,
            SharerId: sharers.Count > 0 ? sharers[0] : null,
            HasSeveralSharers: sharers.Count > 1);
    }

    private sealed record ActivityItem(ItemId Id, string Name);

    private sealed record MentionedItem(
        ItemId Id,
        string Name,
        string? Creator,
        AccountId? CreatorId,
        DateTimeOffset CreatedAt,
        bool IsPermanent,
        string? Sites,
        bool IsProvisional,
        DateTimeOffset? IntroducedAt,
        AccountId? SharerId,
        bool HasSeveralSharers);
}
