using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Signals;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.NetworkCrawler.Items;

/// <summary>A followed account's post is an item, and its repost, quote or reply is a signal.</summary>
internal sealed class PostHandler(CrawlerDb db, ItemCatalog catalog, SignalWriter signals)
    : IHandler<PostCreated>, IHandler<PostDeleted>
{
    private const int MaxTextLength = 1000;

    public async Task HandleAsync(IReadOnlyList<PostCreated> events, CancellationToken cancellation)
    {
        var posts = events.Where(post => post.ForFeeds).ToList();
        var items = posts.Where(post => post.Kind != PostKind.Repost).Column(ToItem);
        await StoreAsync(items, cancellation);
        await AddLabelsAsync([.. items.Where(item => item.Restrictions != Restrictions.None)], cancellation);
        await catalog.EraseAsync(posts.Column(post => NameId.Of(post.Author)), cancellation);
        await signals.RecordFromFirehoseAsync(
            [.. posts.Where(post => post.Origin != PostOrigin.LookUp).SelectMany(SignalsIn)], cancellation);
    }

    public Task HandleAsync(IReadOnlyList<PostDeleted> events, CancellationToken cancellation) => StoreAsync(
        events.Where(post => AtUri.Parse(post.Uri) is { IsPost: true }).Select(post => new Item
        {
            Id = NameId.Of(post.Uri),
            Name = post.Uri,
            Creator = post.Author,
            CreatedAt = post.At,
            Revision = post.Revision,
            IsDeleted = true,
        }),
        cancellation);

    private static Item ToItem(PostCreated post) => new()
    {
        Id = NameId.Of(post.Uri),
        Name = post.Uri,
        Creator = post.Author,
        CreatedAt = post.CreatedAt,
        Revision = post.Revision,
        IsReply = post.ReplyTo is not null,
        Restrictions = Labels.RestrictionsOf(post.Labels),
        QuotedCreatorId = Signal.AuthorOf(post.Subject) is { } quoted ? NameId.Of(quoted) : null,
        Text = OutsideText.Clean(post.Text, MaxTextLength),
        Link = post.Links.Select(link => LinkIdentity.Of(link.Url)).FirstOrDefault(link => link is { IsMedia: false })?.Url,
        Sites = OutsideText.Line(string.Join(' ', post.Links.Select(link => LinkIdentity.Of(link.Url)?.Site).Distinct()), MaxTextLength),
    };

    private static IEnumerable<Signal> SignalsIn(PostCreated post) =>
        from engaged in new (SignalKind Kind, string Act, string? Item)[]
        {
            (SignalKind.Share, post.Kind == PostKind.Repost ? BlueskySignals.Repost : BlueskySignals.Quote, post.Subject),
            (SignalKind.Comment, BlueskySignals.Reply, post.ReplyTo),
        }
        where engaged.Item is not null
        select new Signal(engaged.Kind, post.Author, engaged.Item, post.CreatedAt)
        {
            RequestId = BlueskySignals.RequestId(engaged.Act, engaged.Item!),
            IsFromFirehose = true,
        };

    private async Task StoreAsync(IEnumerable<Item> items, CancellationToken cancellation)
    {
        var rows = items.OrderBy(item => item.Id)
            .ThenByDescending(item => item.Revision, StringComparer.Ordinal)
            .DistinctBy(item => item.Id)
            .ToList();
        if (rows.Count == 0)
        {
            return;
        }

        await db.ExecuteAsync(
            $"""
            INSERT INTO items AS i (id, name, creator, creator_id, created_at, revision, is_deleted, is_reply, restrictions,
                quoted_creator_id, text, link, sites, is_permanent)
            SELECT *, false FROM unnest({rows.Column(i => i.Id)}, {rows.Column(i => i.Name)}, {rows.Column(i => i.Creator)},
                {rows.Column(i => NameId.Of(i.Creator!))}, {rows.Column(i => i.CreatedAt)}, {rows.Column(i => i.Revision)},
                {rows.Column(i => i.IsDeleted)}, {rows.Column(i => i.IsReply)}, {rows.Column(i => (int)i.Restrictions)},
                {rows.Column(i => i.QuotedCreatorId)}, {rows.Column(i => i.Text)}, {rows.Column(i => i.Link)},
                {rows.Column(i => i.Sites)})
            ON CONFLICT (id) DO UPDATE SET creator = excluded.creator, creator_id = excluded.creator_id, created_at = excluded.created_at,
                revision = excluded.revision, is_deleted = excluded.is_deleted, is_reply = excluded.is_reply,
                restrictions = i.restrictions | excluded.restrictions, quoted_creator_id = excluded.quoted_creator_id,
                text = excluded.text, link = excluded.link, sites = excluded.sites
            WHERE i.revision IS NULL OR (excluded.revision COLLATE "C", excluded.is_deleted) > (i.revision, i.is_deleted)
            """,
            cancellation);
    }

    // Only the AppView's copy of a post carries moderators' labels, and it loses to the stream's, which has a revision.
    private Task AddLabelsAsync(Item[] labelled, CancellationToken cancellation) => labelled is [] ? Task.CompletedTask : db.ExecuteAsync(
        $"""
        UPDATE items i SET restrictions = i.restrictions | told.restrictions
        FROM (
            SELECT id, bit_or(restrictions) AS restrictions
            FROM unnest({labelled.Column(i => i.Id)}, {labelled.Column(i => (int)i.Restrictions)}) AS copies (id, restrictions) GROUP BY id
        ) told
        WHERE i.id = told.id AND told.restrictions & ~i.restrictions <> 0
        """,
        cancellation);
}
