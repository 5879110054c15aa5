using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Shares;

/// <summary>The links in a member's Mastodon timeline. Each member has their own copy of a sharer, which counts for nobody else.</summary>
internal sealed class MastodonHandler(QueryDb db, PostWriter writer, ShareDeriver shares)
    : IHandler<StatusShared>, IHandler<StatusDeleted>, IHandler<MastodonUnlinked>
{
    public Task HandleAsync(IReadOnlyList<StatusShared> events, CancellationToken cancellation) => db.ChangeSharesAsync(
        async () =>
        {
            var members = events.Column(status => NameId.Of(status.Member));
            var unlinked = await db.Accounts.Where(a => members.Contains(a.Id) && a.MastodonAt != null)
                .ToDictionaryAsync(a => a.Did, a => a.MastodonAt, cancellation);
            var boosted = events.Select(SubjectId).OfType<long>().ToArray();
            var deleted = await db.Posts.Where(p => boosted.Contains(p.Id) && p.IsDeleted).Select(p => p.Id).ToHashSetAsync(cancellation);
            var statuses = events.Where(status => !(unlinked.GetValueOrDefault(status.Member) >= status.LinkedAt))
                .Where(status => SubjectId(status) is not { } subject || !deleted.Contains(subject))
                .ToList();

            var sharers = statuses.DistinctBy(SharerId).ToList();
            await db.ExecuteAsync(
                $"""
                INSERT INTO accounts AS a (id, did, owner_id, mastodon_at, handle, display_name, avatar_url)
                SELECT * FROM unnest({sharers.Column(SharerId)}, {sharers.Column(s => s.Sharer)},
                    {sharers.Column(s => NameId.Of(s.Member))},
                    {sharers.Column(s => s.LinkedAt)}, {sharers.Column(s => OutsideText.Line(s.Handle, 300))},
                    {sharers.Column(s => OutsideText.Line(s.DisplayName, 128))}, {sharers.Column(s => OutsideText.HttpUrl(s.AvatarUrl))})
                ON CONFLICT (id) DO UPDATE SET mastodon_at = greatest(a.mastodon_at, excluded.mastodon_at), handle = excluded.handle,
                    display_name = excluded.display_name, avatar_url = excluded.avatar_url
                """,
                cancellation);
            await writer.WriteAsync(statuses.Select(Read), cancellation);
        },
        cancellation);

    public Task HandleAsync(IReadOnlyList<StatusDeleted> events, CancellationToken cancellation) => db.ChangeSharesAsync(
        async () =>
        {
            var tombstones = events.Select(Tombstone).DistinctBy(post => post.Id).ToDictionary(post => post.Id);
            var ids = tombstones.Keys.ToArray();
            var boosts = await db.Posts.Where(p => p.SubjectId != null && ids.Contains(p.SubjectId.Value))
                .Select(p => new { p.Id, Subject = p.SubjectId!.Value })
                .ToListAsync(cancellation);
            await writer.WriteAsync(
                tombstones.Values.Concat(boosts.Select(boost => tombstones[boost.Subject] with { Id = boost.Id })), cancellation);
        },
        cancellation);

    public async Task HandleAsync(IReadOnlyList<MastodonUnlinked> events, CancellationToken cancellation)
    {
        foreach (var (member, at) in events)
        {
            await db.ChangeSharesAsync(
                async () => await shares.NoteChangeAsync(
                    await db.QueryAsync<long>(
                        $"""
                        WITH noted AS (
                            INSERT INTO accounts AS a (id, did, mastodon_at) VALUES ({NameId.Of(member)}, {member}, {at})
                            ON CONFLICT (id) DO UPDATE SET mastodon_at = greatest(a.mastodon_at, excluded.mastodon_at)),
                        sharers AS (DELETE FROM accounts WHERE owner_id = {NameId.Of(member)} AND mastodon_at <= {at} RETURNING id),
                        statuses AS (DELETE FROM posts WHERE author_id IN (SELECT id FROM sharers)),
                        their_shares AS (DELETE FROM shares WHERE account_id IN (SELECT id FROM sharers))
                        SELECT id FROM sharers
                        """,
                        cancellation),
                    cancellation),
                cancellation);
        }
    }

    private static long SharerId(StatusShared status) => NameId.Of($"{status.Member} {status.Sharer}");

    private static string NameOf(string member, long entry) => FormattableString.Invariant($"{member} {entry}");

    private static string? Subject(StatusShared status) => status.Boosted is { } entry ? NameOf(status.Member, entry) : null;

    private static long? SubjectId(StatusShared status) => Subject(status) is { } name ? NameId.Of(name) : null;

    // A deletion does not say whose the status was, so the member stands in for its author.
    private static IncomingPost Tombstone(StatusDeleted status) =>
        new(NameOf(status.Member, status.Entry), status.Member, ShareKind.Post, "", status.At) { IsDeleted = true };

    private static IncomingPost Read(StatusShared status) =>
        new(status.Uri, status.Sharer, status.Boosted is null ? ShareKind.Post : ShareKind.Repost, "", status.CreatedAt)
        {
            Id = NameId.Of(NameOf(status.Member, status.Entry)),
            Subject = Subject(status),
            AuthorId = SharerId(status),
            Text = status.Text,
            Language = IncomingPost.PrimaryLanguage(status.Language),
            Links = LinkMention.In(status.Links),
        };
}
