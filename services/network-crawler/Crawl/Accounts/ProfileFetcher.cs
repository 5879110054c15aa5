using Microsoft.Extensions.Options;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>Reads the profiles that no crawl has brought, or that have changed.</summary>
internal sealed partial class ProfileFetcher(
    CrawlerDb db,
    ProfileStore profiles,
    XrpcClient bluesky,
    IOptions<CrawlOptions> options,
    TimeProvider clock,
    ILogger<ProfileFetcher> logger) : IWorker
{
    private const int ActorsPerCall = 25;
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(15);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var dids = await db.QueryAsync<string>(
            SqlText.PreferIndexes(
                $"""
                SELECT did FROM accounts WHERE profile_due_at <= {now}
                ORDER BY profile_due_at LIMIT {ActorsPerCall}
                """),
            cancellation);
        if (dids.Count == 0)
        {
            return false;
        }

        var ids = dids.ConvertAll(AccountId.Of);
        try
        {
            var views = await FetchAsync(dids, cancellation);
            var lag = options.Value.AppViewLag;
            await db.InTransactionAsync(
                async transaction =>
                {
                    await profiles.StoreAsync(transaction, views, cancellation);

                    // The AppView is cached, so a profile that changed a moment ago is read once more. An account
                    // that the reply left out counts as read, because Bluesky does not know it.
                    await db.ExecuteAsync(
                        $"""
                        UPDATE accounts SET profile_read_at = {now}, profile_due_at = CASE
                            WHEN changed_at > {now} THEN changed_at
                            WHEN changed_at > {now - lag} THEN changed_at + {lag} END
                        WHERE id = ANY({ids})
                        """,
                        cancellation);
                },
                cancellation);
            return true;
        }
        catch (XrpcException error)
        {
            LogFailure(error.Message);
            await db.ExecuteAsync(
                $"UPDATE accounts SET profile_due_at = {now + RetryDelay} WHERE id = ANY({ids})", cancellation);
            return false;
        }
    }

    private async Task<IReadOnlyList<ProfileView>> FetchAsync(List<string> dids, CancellationToken cancellation)
    {
        try
        {
            var reply = await bluesky.AppViewAsync(
                "app.bsky.actor.getProfiles", dids.Select(did => ("actors", (string?)did)), cancellation);
            return ProfileView.ReadList(reply, "profiles");
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            return [];
        }
    }

    [LoggerMessage(LogLevel.Warning, "Profiles could not be read, and will be asked for again: {Cause}")]
    private partial void LogFailure(string cause);
}
