using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.QueryApi.Indexing.Accounts;

/// <summary>
/// Stores the Mastodon accounts that appear in members' timelines. Each member has a row of their own for such an
/// account, so that what one member's timeline brings counts for nobody else.
/// </summary>
internal sealed class MastodonAccounts(QueryDb db, LinkReviser reviser)
{
    private const int MaxHandleLength = 300;
    private const int MaxDisplayNameLength = 128;

    public static AccountId SharerOf(StatusShared status) => AccountId.Of($"{status.Member} {status.Sharer}");

    /// <summary>Returns the statuses whose member has not unlinked their Mastodon account since.</summary>
    public async Task<List<StatusShared>> StillLinkedAsync(
        IReadOnlyList<StatusShared> statuses, CancellationToken cancellation)
    {
        var members = statuses.Select(status => AccountId.Of(status.Member)).Distinct().ToArray();
        var unlinkedAt = await db.Accounts.AsNoTracking()
            .Where(account => members.Contains(account.Id) && account.MastodonAt != null)
            .ToDictionaryAsync(account => account.Did, account => account.MastodonAt!.Value, cancellation);
        return [.. statuses.Where(status => status.LinkedAt > unlinkedAt.GetValueOrDefault(status.Member))];
    }

    public Task StoreSharersAsync(IEnumerable<StatusShared> statuses, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(statuses.DistinctBy(SharerOf).Select(status => new
        {
            Id = SharerOf(status),
            Did = status.Sharer,
            OwnerId = AccountId.Of(status.Member),
            MastodonAt = status.LinkedAt,
            Handle = OutsideText.Line(status.Handle, MaxHandleLength),
            DisplayName = OutsideText.Line(status.DisplayName, MaxDisplayNameLength),
            AvatarUrl = OutsideText.HttpUrl(status.AvatarUrl),
        }));
        return db.ExecuteAsync(
            $"""
            INSERT INTO accounts AS stored ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (id) DO UPDATE
            SET mastodon_at = greatest(stored.mastodon_at, excluded.mastodon_at),
                {rows.SetAllExcept("id", "did", "owner_id", "mastodon_at")}
            """,
            cancellation);
    }

    /// <summary>
    /// Deletes all that the member's timeline brought, and notes the time so that late events are dropped.
    /// </summary>
    public Task UnlinkAsync(string member, DateTimeOffset at, CancellationToken cancellation) => ShareLock.RunAsync(
        db,
        async locked =>
        {
            var memberId = AccountId.Of(member);
            var posts = await db.QueryAsync<PostId>(
                $"""
                WITH noted AS (
                    INSERT INTO accounts AS stored (id, did, mastodon_at) VALUES ({memberId}, {member}, {at})
                    ON CONFLICT (id) DO UPDATE SET mastodon_at = greatest(stored.mastodon_at, excluded.mastodon_at)),
                sharers AS (DELETE FROM accounts WHERE owner_id = {memberId} AND mastodon_at <= {at} RETURNING id)
                DELETE FROM posts WHERE author_id IN (SELECT id FROM sharers) RETURNING id
                """,
                cancellation);
            await reviser.WithdrawAsync(locked, posts, cancellation);
        },
        cancellation);
}
