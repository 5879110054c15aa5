using System.Text.Json;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>
/// Reads whether an account wants to be recommended. The stream reports only changes, and the record is on the
/// account's own PDS, so it is read once for each account that has come up in a result.
/// </summary>
internal sealed class DeclarationReader(
    CrawlerDb db, ProfileStore profiles, DidResolver identities, XrpcClient bluesky, TimeProvider clock) : IWorker
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMinutes(10);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();

        // Taking an account moves its due time on, so that it is tried again if this attempt fails.
        var taken = await db.QueryAsync<DueAccount>(
            SqlText.PreferIndexes($"""
            UPDATE accounts SET declaration_due_at = CASE WHEN declared_at IS NULL THEN {now + RetryDelay} END
            WHERE id = (SELECT id FROM accounts WHERE declaration_due_at <= {now}
                ORDER BY declaration_due_at LIMIT 1 FOR UPDATE SKIP LOCKED)
            RETURNING did, declared_at IS NOT NULL AS is_declared
            """),
            cancellation);
        foreach (var account in taken.Where(account => !account.IsDeclared))
        {
            if (await ReadAsync(account.Did, cancellation) is { } hide)
            {
                await db.InTransactionAsync(
                    transaction => profiles.DeclareAsync(
                        transaction, account.Did, hide, ProfileStore.PdsDeclarationTime, cancellation),
                    cancellation);
            }
        }

        return taken.Count > 0;
    }

    /// <summary>Returns null if the PDS did not answer, and false if it has no such record.</summary>
    private async Task<bool?> ReadAsync(string did, CancellationToken cancellation)
    {
        try
        {
            var record = await bluesky.PdsAsync(
                await identities.PdsOfAsync(did, cancellation),
                "com.atproto.repo.getRecord",
                [("repo", did), ("collection", "app.bsky.actor.contentVisibilityDeclaration"), ("rkey", "self")],
                cancellation);
            return record.Member("value").Member("hideFromAlgorithmicRecommendations").ValueKind == JsonValueKind.True;
        }
        catch (XrpcException error)
        {
            return error.IsRefusal ? false : null;
        }
    }

    private sealed record DueAccount(string Did, bool IsDeclared);
}
