using System.Text.Json;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.NetworkCrawler.Accounts;

/// <summary>
/// Reads whether an account wants to be recommended. The stream tells only of changes, and the record is on the account's own PDS, so
/// it is read once for each account that has come up in a result.
/// </summary>
internal sealed class DeclarationReader(CrawlerDb db, Profiles profiles, DidResolver identities, XrpcClient bluesky, TimeProvider clock)
    : IWorker
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMinutes(10);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var taken = await db.QueryAsync<string>(
            $"""
            UPDATE accounts SET declaration_due_at = CASE WHEN declared_at IS NULL THEN {now + RetryDelay} END
            WHERE id = (SELECT id FROM accounts WHERE declaration_due_at <= {now}
                ORDER BY declaration_due_at LIMIT 1 FOR UPDATE SKIP LOCKED)
            RETURNING CASE WHEN declared_at IS NULL THEN did ELSE '' END
            """,
            cancellation);
        if (taken is [{ Length: > 0 } did] && await ReadAsync(did, cancellation) is { } hide)
        {
            await db.InTransactionAsync(() => profiles.DeclareAsync(did, hide, Profiles.FromThePds, cancellation), cancellation);
        }

        return taken.Count > 0;
    }

    /// <summary>Null when the PDS did not say. No record means false.</summary>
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
}
