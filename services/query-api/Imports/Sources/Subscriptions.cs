using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>
/// Keeps who uses which list or feed. A copy is made for its first user, and <see cref="SourceWorker"/> deletes it
/// after its last.
/// </summary>
internal sealed class Subscriptions(
    QueryDb db, WorkSignal<SourceWorker> worker, IOptions<SourceOptions> options, TimeProvider clock)
{
    /// <summary>Whoever adds a user to a copy or deletes a copy holds this lock, so the two cannot cross.</summary>
    public const string LockName = "subscriptions";

    /// <summary>Lists the sources that a member reads.</summary>
    public async Task<List<Source>> ListAsync(string member, CancellationToken cancellation, bool mutes = false)
    {
        var rows = await (
                from subscription in db.Subscriptions.AsNoTracking()
                join source in db.Sources on subscription.SourceId equals source.Id
                where subscription.Member == member && subscription.IsMute == mutes
                orderby subscription.AddedAt
                select new { subscription, source.ReadAt, source.Problem })
            .ToListAsync(cancellation);
        return rows.ConvertAll(row => new Source
        {
            Id = row.subscription.SourceId.ToString(),
            Kind = row.subscription.Kind,
            Uri = row.subscription.Uri,
            Name = row.subscription.Name,
            ReadAt = row.ReadAt?.ToTimestamp(),
            Problem = row.Problem ?? "",
        });
    }

    public Task<Source> AddAsync(string member, FoundSource found, CancellationToken cancellation) =>
        db.InTransactionAsync(
            async transaction =>
            {
                await SubscribeAsync(transaction, member, [found], isMute: false, cancellation);
                var sources = await ListAsync(member, cancellation);
                if (sources.Count > options.Value.MaxForMember)
                {
                    throw RpcErrors.Of(
                        StatusCode.ResourceExhausted,
                        $"A member can have {options.Value.MaxForMember} sources. Remove one first.");
                }

                return sources.Single(source => source.Id == SourceId.Of(found.ContentUri).ToString());
            },
            cancellation);

    public Task RemoveAsync(string member, SourceId? id, CancellationToken cancellation) =>
        UnsubscribeAsync($"member = {member} AND source_id = {id ?? default} AND NOT is_mute", cancellation);

    /// <summary>Makes these the lists that the member has muted.</summary>
    public async Task SetMutedAsync(
        Transaction transaction, string member, IReadOnlyList<FoundSource> lists, CancellationToken cancellation)
    {
        SourceId[] ids = [.. lists.Select(list => SourceId.Of(list.ContentUri))];
        await SubscribeAsync(transaction, member, lists, isMute: true, cancellation);
        await UnsubscribeAsync($"member = {member} AND is_mute AND source_id <> ALL({ids})", cancellation);
    }

    public Task ForgetAsync(
        string member, DateTimeOffset sourcesUpTo, DateTimeOffset mutesUpTo, CancellationToken cancellation) =>
        UnsubscribeAsync(
            $"member = {member} AND added_at <= CASE WHEN is_mute THEN {mutesUpTo} ELSE {sourcesUpTo} END",
            cancellation);

    private async Task SubscribeAsync(
        Transaction transaction,
        string member,
        IReadOnlyList<FoundSource> sources,
        bool isMute,
        CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        await transaction.LockAsync(LockName, cancellation);
        foreach (var found in sources)
        {
            var id = SourceId.Of(found.ContentUri);
            var owner = AccountId.Of(AtUri.Parse(found.ContentUri)!.Authority);

            // A list that was only muted has had no posts read, so its first reader makes it due again.
            await db.ExecuteAsync(
                $"""
                INSERT INTO sources (id, uri, owner_id, is_list, due_at, needs_watching, leased_until)
                VALUES ({id}, {found.ContentUri}, {owner}, {found.Kind != SourceKind.Feed}, {now}, false, {now})
                ON CONFLICT (id) DO UPDATE SET due_at = excluded.due_at, read_at = NULL
                WHERE NOT {isMute} AND NOT EXISTS (SELECT FROM subscriptions WHERE source_id = {id} AND NOT is_mute);
                INSERT INTO subscriptions (member, source_id, is_mute, kind, uri, name, added_at)
                VALUES ({member}, {id}, {isMute}, {found.Kind}, {found.Uri}, {found.Name}, {now})
                ON CONFLICT (member, source_id, is_mute) DO UPDATE SET name = excluded.name
                """,
                cancellation);
        }

        transaction.SignalAfterCommit(worker);
    }

    private Task<int> UnsubscribeAsync(FormattableString condition, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        WITH removed AS (DELETE FROM subscriptions WHERE {condition} RETURNING source_id)
        UPDATE sources SET needs_watching = true WHERE id IN (SELECT source_id FROM removed)
        """,
        cancellation);
}
