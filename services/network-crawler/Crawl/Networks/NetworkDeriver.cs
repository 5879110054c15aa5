using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.Shared.Ids;
using Member = Weir.NetworkCrawler.Crawl.Members.Member;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>
/// Derives a stale network whole, from the stored lists. Whoever changes a network holds the lock on its member's row,
/// so replicas share the members by taking whichever is free.
/// </summary>
internal sealed class NetworkDeriver(
    CrawlerDb db,
    NetworkSources sources,
    NetworkStore networks,
    CrawlQueue crawls,
    WatchList watchList,
    IOptions<NetworkOptions> options,
    TimeProvider clock) : IWorker
{
    /// <summary>After a derivation, a network waits this many times as long as the derivation took.</summary>
    private const int PauseFactor = 10;

    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(3);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        FormattableString due =
            $"FROM members WHERE is_stale AND NOT is_dormant AND derive_after <= {clock.GetUtcNow()}";
        return await db.QuerySingleAsync<bool>($"SELECT EXISTS (SELECT {due})", cancellation)
            && await DeriveAsync(
                $"SELECT * {due} ORDER BY derive_after LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED", cancellation);
    }

    /// <summary>Derives one member's network if it is stale, and waits for a replica that is doing so.</summary>
    public Task DeriveNowAsync(AccountId member, CancellationToken cancellation) => DeriveAsync(
        $"SELECT * FROM members WHERE id = {member} AND is_stale AND NOT is_dormant FOR NO KEY UPDATE", cancellation);

    private Task<bool> DeriveAsync(FormattableString lockMember, CancellationToken cancellation) =>
        db.InTransactionAsync(
            async transaction =>
            {
                var watching = await watchList.BeginWritingAsync(transaction, cancellation);
                var members = await db.Members.FromSql(SqlText.Expand(lockMember)).ToListAsync(cancellation);
                foreach (var member in members)
                {
                    await DeriveAsync(watching, member, cancellation);
                }

                return members.Count > 0;
            },
            cancellation);

    private async Task DeriveAsync(WatchListWrite watching, Member member, CancellationToken cancellation)
    {
        using var span = Telemetry.Source.StartActivity("derive network");
        var started = clock.GetTimestamp();
        var transaction = watching.Transaction;

        // Whether the crawl is over is decided before the lists are read. A list that arrives after that leaves
        // the network stale, and never wrongly ready.
        var isCrawlOver = await IsCrawlOverAsync(member, cancellation);
        await QueueMissingListsAsync(transaction, member.Id, cancellation);
        if (isCrawlOver && await IsCrawlOverAsync(member, cancellation))
        {
            member.IsCrawling = false;
        }

        var network = NetworkPacking.Pack(
            member.Id,
            await sources.ListsOfAsync(member.Id, cancellation),
            await sources.ExcludedByAsync(member.Id, cancellation),
            options.Value);
        var before = await networks.ReplaceAsync(transaction, member.Did, network, cancellation);
        await watchList.AddAsync(watching, network.Accounts.Where(id => !before.Contains(id)), cancellation);
        before.ExceptWith(network.Accounts);
        watchList.NoteDeparture(transaction, before);

        // Backfill goes by source count, and shares the crawl's rate budget, so it waits until the counts are final.
        if (!member.IsCrawling)
        {
            await watchList.AnnounceAsync(watching, member.Did, network.Accounts, network.SourceCounts, cancellation);
        }

        var pause = clock.GetElapsedTime(started) * PauseFactor;
        member.SecondDegree = Math.Min(network.Accounts.Length, network.Cap);
        member.CutByCap = network.Accounts.Length - member.SecondDegree + network.Unstored;
        member.IsStale = false;
        member.DeriveAfter = clock.GetUtcNow() + (pause < LongestPause ? pause : LongestPause);
    }

    private async Task<bool> IsCrawlOverAsync(Member member, CancellationToken cancellation) =>
        !member.IsCrawling || (member.BlocksTried && !await sources.AwaitedJobs(member.Id).AnyAsync(cancellation));

    /// <summary>Queues the lists that have never been read, and those that fell behind while nobody read.</summary>
    private async Task QueueMissingListsAsync(Transaction transaction, AccountId member, CancellationToken cancellation)
    {
        var unread = await sources.FirstDegree(member)
            .Where(edge => !db.FollowLists.Any(list => list.AccountId == edge.ToId))
            .Where(edge => !db.CrawlJobs.Any(job => job.AccountId == edge.ToId))
            .Select(edge => edge.ToName)
            .ToListAsync(cancellation);
        await crawls.EnqueueAsync(transaction, unread, CrawlPriority.FirstRead, isAwaited: true, cancellation);

        var neglected = await sources.Lists(member)
            .Where(list => list.IsNeglected && !db.CrawlJobs.Any(job => job.AccountId == list.AccountId))
            .Select(list => list.Did)
            .ToListAsync(cancellation);
        await crawls.EnqueueAsync(transaction, neglected, CrawlPriority.Unfollow, isAwaited: false, cancellation);
    }
}
