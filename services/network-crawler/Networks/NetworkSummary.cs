using Google.Protobuf.WellKnownTypes;
using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Crawl;
using Weir.Shared.Atproto;
using Weir.V1;
using Member = Weir.NetworkCrawler.Members.Member;

namespace Weir.NetworkCrawler.Networks;

/// <summary>A network's size, and how far its crawl has come.</summary>
internal sealed class NetworkSummary(
    CrawlerDb db, NetworkSources sources, IOptions<NetworkOptions> network, IOptions<BlueskyOptions> bluesky)
{
    private const double PagesPerUnreadList = 5;

    /// <param name="minSources">0 means the setting.</param>
    public async Task<Network> OfAsync(Member member, int minSources, CancellationToken cancellation)
    {
        var firstDegree = await sources.FirstDegree(member.Id).CountAsync(cancellation);
        var supposed = minSources > 0 ? await sources.DeriveAsync(member.Id, minSources, cancellation) : null;
        var readAt = await db.FollowLists.Where(list => list.AccountId == member.Id)
            .Select(list => list.ReadAt)
            .FirstOrDefaultAsync(cancellation);
        return new Network
        {
            Viewer = member.Did,
            State = member.IsCrawling ? NetworkState.Crawling : NetworkState.Ready,
            FirstDegree = firstDegree,
            SecondDegree = supposed?.SourceCounts.Count ?? member.SecondDegree,
            CutByCap = supposed?.CutByCap ?? member.CutByCap,
            MinSources = minSources > 0 ? minSources : network.Value.MinSources,
            Crawl = await ProgressAsync(member.Id, firstDegree + 1, cancellation),
            RefreshedAt = readAt?.ToTimestamp(),
        };
    }

    private async Task<CrawlProgress> ProgressAsync(long member, int accounts, CancellationToken cancellation)
    {
        var awaited = await sources.AwaitedJobs(member).Select(job => job.Pages).ToListAsync(cancellation);
        var failed = await CrawlQueue.CountFailedAsync(
            sources.Jobs(member), sources.Lists(member).Concat(db.FollowLists.Where(list => list.AccountId == member)), cancellation);

        var pagesPerList = awaited.Count == 0
            ? 0
            : await sources.Lists(member).AverageAsync(
                list => (double?)(1 + (list.Followed.Length / Crawler.PageSize)), cancellation) ?? PagesPerUnreadList;
        var pagesLeft = awaited.Sum(pagesRead => Math.Max(1, pagesPerList - pagesRead));
        return new CrawlProgress
        {
            TotalAccounts = accounts,
            DoneAccounts = Math.Max(0, accounts - awaited.Count),
            FailedAccounts = failed,
            TimeLeft = TimeSpan.FromSeconds(Math.Ceiling(pagesLeft / bluesky.Value.RequestsPerSecond)).ToDuration(),
        };
    }
}
