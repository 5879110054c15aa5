using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Graph.Signals;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>
/// Stores a followed account's posts as items, and records its reposts, quotes and replies as signals.
/// </summary>
internal sealed class PostHandler(CrawlerDb db, ItemCatalog catalog, SignalWriter signals)
    : IHandler<PostCreated>, IHandler<PostDeleted>
{
    private const int MaxTextLength = 1000;

    public async Task HandleAsync(IReadOnlyList<PostCreated> events, CancellationToken cancellation)
    {
        var posts = events.Where(post => post.ForFeeds).ToList();
        var items = posts.Where(post => post.Kind != PostKind.Repost).Select(ToItem).ToList();
        await StoreAsync(items, cancellation);
        await AddLabelsAsync(items.FindAll(item => item.Restrictions != Restrictions.None), cancellation);
        await catalog.EraseAsync([.. posts.Select(post => AccountId.Of(post.Author))], cancellation);
        await signals.RecordFromFirehoseAsync(
            [.. posts.Where(post => post.Origin != PostOrigin.LookUp).SelectMany(SignalsIn)], cancellation);
    }

    public Task HandleAsync(IReadOnlyList<PostDeleted> events, CancellationToken cancellation)
    {
        var tombstones = events.Where(post => AtUri.Parse(post.Uri) is { IsPost: true }).Select(post => new Item
        {
            Id = ItemId.Of(post.Uri),
            Name = post.Uri,
            Creator = post.Author,
            CreatorId = AccountId.Of(post.Author),
            CreatedAt = post.At,
            Revision = post.Revision,
            IsDeleted = true,
        });
        return StoreAsync([.. tombstones], cancellation);
    }

    private static Item ToItem(PostCreated post)
    {
        var links = post.Links.Select(link => LinkIdentity.Of(link.Url)).OfType<LinkIdentity>().ToList();
        var related = links.ConvertAll(link => (ItemId)LinkId.Of(link));
        if (post.Subject is not null)
        {
            related.Add(ItemId.Of(post.Subject));
        }

        return new Item
        {
            Id = ItemId.Of(post.Uri),
            Name = post.Uri,
            Creator = post.Author,
            CreatorId = AccountId.Of(post.Author),
            CreatedAt = post.CreatedAt,
            Revision = post.Revision,
            IsReply = post.ReplyTo is not null,
            Restrictions = Labels.RestrictionsOf(post.Labels),
            QuotedCreatorId = ItemName.AuthorOf(post.Subject) is { } quoted ? AccountId.Of(quoted) : null,
            Text = OutsideText.Clean(post.Text, MaxTextLength),
            Link = links.Find(link => !link.IsMedia)?.Url,
            Sites = OutsideText.Line(string.Join(' ', links.Select(link => link.Site).Distinct()), MaxTextLength),
            RelatedIds = related.Count == 0 ? null : [.. related.Distinct().ToFields()],
        };
    }

    private static IEnumerable<Signal> SignalsIn(PostCreated post)
    {
        if (post.Subject is not null)
        {
            var act = post.Kind == PostKind.Repost ? BlueskySignals.Repost : BlueskySignals.Quote;
            yield return SignalOn(post.Subject, SignalKind.Share, act);
        }

        if (post.ReplyTo is not null)
        {
            yield return SignalOn(post.ReplyTo, SignalKind.Comment, BlueskySignals.Reply);
        }

        Signal SignalOn(string item, SignalKind kind, string act) => new(kind, post.Author, item, post.CreatedAt)
        {
            RequestId = BlueskySignals.RequestId(act, item),
            Source = ItemSource.Bluesky,
        };
    }

    private static Item Latest(Item kept, Item other) =>
        RecordVersion.Latest(kept, other, item => new RecordVersion(item.Revision!, item.IsDeleted));

    private async Task StoreAsync(List<Item> items, CancellationToken cancellation)
    {
        if (items.Count == 0)
        {
            return;
        }

        var rows = BulkRows.Of(items.GroupBy(item => item.Id)
            .Select(versions => versions.Aggregate(Latest))
            .OrderBy(item => item.Id));
        await db.ExecuteAsync(
            $"""
            INSERT INTO items AS i ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (id) DO UPDATE SET {rows.SetAllExcept("id", "name", "is_permanent", "restrictions")},
                restrictions = i.restrictions | excluded.restrictions
            WHERE i.revision IS NULL OR {RecordVersion.SupersedesSql("excluded", "i")}
            """,
            cancellation);
    }

    // Only the AppView's copy of a post carries moderators' labels. That copy has no revision and so loses to the
    // stream's, which is why its labels are added separately.
    private async Task AddLabelsAsync(List<Item> labelled, CancellationToken cancellation)
    {
        if (labelled.Count == 0)
        {
            return;
        }

        var rows = BulkRows.Of(labelled.Select(item => new { item.Id, item.Restrictions }));
        await db.ExecuteAsync(
            SqlText.PreferIndexes(
                $"""
                UPDATE items i SET restrictions = i.restrictions | labels.restrictions
                FROM (SELECT id, bit_or(restrictions) AS restrictions FROM {rows} AS incoming GROUP BY id) labels
                WHERE i.id = labels.id AND labels.restrictions & ~i.restrictions <> 0
                """),
            cancellation);
    }
}
