using Weir.QueryApi.Imports.Sources;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.QueryApi.Imports.Mutes;

/// <summary>Stores members' imports, and reads them back.</summary>
internal sealed class MuteImports(QueryDb db, Subscriptions subscriptions, ViewerChangeLog changeLog)
{
    /// <summary>Returns the accounts that a viewer has muted in Bluesky, by name or by a list, and the words.</summary>
    public static async Task<(List<long> Accounts, List<MutedWord> Words)> LoadAsync(QueryDb db, AccountId viewer)
    {
        if (await db.MuteImports.AsNoTracking().FirstOrDefaultAsync(row => row.MemberId == viewer) is not { } import)
        {
            return ([], []);
        }

        var listed = await db.QueryAsync<long>(
            $"""
            SELECT account_id FROM subscriptions JOIN source_items USING (source_id)
            WHERE member = {import.Member} AND is_mute AND account_id <> {viewer}
            """,
            CancellationToken.None);
        return ([.. import.Accounts.Select(NameId.Of).Union(listed)], import.Words);
    }

    public Task<MuteImport?> FindAsync(string member, CancellationToken cancellation) =>
        OfMember(member).AsNoTracking().FirstOrDefaultAsync(cancellation);

    /// <param name="lists">The lists that the member has muted.</param>
    public Task ReplaceAsync(MuteImport import, IReadOnlyList<FoundSource> lists, CancellationToken cancellation) =>
        db.InTransactionAsync(
            async transaction =>
            {
                // The member may have left while the import was being read. This keeps their session from going now.
                var sessions = await db.QueryAsync<string>(
                    $"SELECT member FROM bluesky_sessions WHERE member = {import.Member} FOR SHARE", cancellation);
                if (sessions.Count == 0)
                {
                    return;
                }

                await subscriptions.SetMutedAsync(transaction, import.Member, lists, cancellation);
                await OfMember(import.Member).ExecuteDeleteAsync(cancellation);
                db.MuteImports.Add(import);
                transaction.AfterCommit(() => changeLog.AppendAsync(GraphPart.Edges, [import.MemberId]));
            },
            cancellation);

    public async Task ForgetAsync(string member, DateTimeOffset upTo, CancellationToken cancellation)
    {
        await OfMember(member).Where(import => import.ImportedAt <= upTo).ExecuteDeleteAsync(cancellation);
        await changeLog.AppendAsync(GraphPart.Edges, [AccountId.Of(member)]);
    }

    private IQueryable<MuteImport> OfMember(string member)
    {
        var id = AccountId.Of(member);
        return db.MuteImports.Where(import => import.MemberId == id);
    }
}
