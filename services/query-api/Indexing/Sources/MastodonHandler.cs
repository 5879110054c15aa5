using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Accounts;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Posts;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Indexing.Sources;

/// <summary>A member's Mastodon timeline as a source of shares, which count for that member alone.</summary>
internal sealed class MastodonHandler(QueryDb db, PostWriter writer, MastodonAccounts accounts)
    : IHandler<StatusShared>, IHandler<StatusDeleted>, IHandler<MastodonUnlinked>
{
    public Task HandleAsync(IReadOnlyList<StatusShared> events, CancellationToken cancellation) =>
        ShareLock.RunAsync(db, locked => StoreAsync(locked, events, cancellation), cancellation);

    public Task HandleAsync(IReadOnlyList<StatusDeleted> events, CancellationToken cancellation) =>
        ShareLock.RunAsync(db, locked => DeleteAsync(locked, events, cancellation), cancellation);

    public async Task HandleAsync(IReadOnlyList<MastodonUnlinked> events, CancellationToken cancellation)
    {
        foreach (var unlinked in events)
        {
            await accounts.UnlinkAsync(unlinked.Member, unlinked.At, cancellation);
        }
    }

    /// <summary>A deletion tells no URI, so a status is named by its member and its entry in their timeline.</summary>
    private static string EntryName(string member, long entry) => FormattableString.Invariant($"{member} {entry}");

    private static PostId? BoostedIdOf(StatusShared status) =>
        status.Boosted is { } entry ? PostId.Of(EntryName(status.Member, entry)) : null;

    private static IncomingPost ToPost(StatusShared status) =>
        new(status.Uri, status.Sharer, status.Boosted is null ? ShareKind.Post : ShareKind.Repost, status.CreatedAt)
        {
            Id = PostId.Of(EntryName(status.Member, status.Entry)),
            AuthorId = MastodonAccounts.SharerOf(status),
            SubjectId = BoostedIdOf(status),
            Text = status.Text,
            Language = LanguageTags.Primary(status.Language),
            Links = LinkMention.In(status.Links),
        };

    // A deletion does not say whose the status was, so the member stands in for its author.
    private static IncomingPost ToTombstone(StatusDeleted status) =>
        new(EntryName(status.Member, status.Entry), status.Member, ShareKind.Post, status.At) { IsDeleted = true };

    private async Task StoreAsync(ShareLock locked, IReadOnlyList<StatusShared> events, CancellationToken cancellation)
    {
        var statuses = await accounts.StillLinkedAsync(events, cancellation);

        // A boost carries its own copy of the links, so one that arrives after its status was deleted is dropped.
        var boosted = statuses.Select(BoostedIdOf).OfType<PostId>().ToArray();
        var deleted = await db.Posts
            .Where(post => boosted.Contains(post.Id) && post.IsDeleted)
            .Select(post => post.Id)
            .ToHashSetAsync(cancellation);
        statuses.RemoveAll(status => BoostedIdOf(status) is { } subject && deleted.Contains(subject));

        await accounts.StoreSharersAsync(statuses, cancellation);
        await writer.WriteAsync(locked, statuses.Select(ToPost), cancellation);
    }

    /// <summary>Deletes the statuses, and the boosts of them that have arrived.</summary>
    private async Task DeleteAsync(
        ShareLock locked, IReadOnlyList<StatusDeleted> events, CancellationToken cancellation)
    {
        var tombstones = events.Select(ToTombstone).DistinctBy(post => post.Id).ToDictionary(post => post.Id);
        var boosts = await db.QueryAsync<Boost>(
            $"SELECT id, subject_id FROM posts WHERE subject_id = ANY({tombstones.Keys})", cancellation);
        var boostTombstones = boosts.Select(boost => tombstones[boost.SubjectId] with { Id = boost.Id });
        await writer.WriteAsync(locked, tombstones.Values.Concat(boostTombstones), cancellation);
    }

    private sealed record Boost(PostId Id, PostId SubjectId);
}
