using Google.Protobuf.WellKnownTypes;
using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;
using Member = Weir.NetworkCrawler.Crawl.Members.Member;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>Reports a network's size, and how far its crawl has come.</summary>
internal sealed class NetworkSummary(
    CrawlerDb db,
    NetworkSources sources,
    NetworkStore networks,
    IOptions<NetworkOptions> network,
    IOptions<BlueskyOptions> bluesky)
{
    private const double PagesPerUnreadList = 5;

    /// <param name="minSources">A threshold to count with in place of the setting, or null.</param>
    public async Task<Network> OfAsync(Member member, int? minSources, CancellationToken cancellation)
    {
        var firstDegree = await sources.FirstDegree(member.Id).CountAsync(cancellation);
        var size = await SizeAsync(member, minSources, cancellation);
        var readAt = await db.FollowLists.Where(list => list.AccountId == member.Id)
            .Select(list => list.ReadAt)
            .FirstOrDefaultAsync(cancellation);
        return new Network
        {
            Viewer = member.Did,
            State = member.IsCrawling ? NetworkState.Crawling : NetworkState.Ready,
            FirstDegree = firstDegree,
            SecondDegree = size.Accounts,
            CutByCap = size.CutByCap,
            MinSources = minSources ?? network.Value.MinSources,
            Crawl = await ProgressAsync(member.Id, firstDegree + 1, cancellation),
            RefreshedAt = readAt?.ToTimestamp(),
        };
    }

    private async Task<(int Accounts, int CutByCap)> SizeAsync(
        Member member, int? minSources, CancellationToken cancellation)
    {
        if (minSources is not null)
        {
            var supposed = await sources.SupposeAsync(member.Id, minSources.Value, cancellation);
            return (supposed.SourceCounts.Count, supposed.CutByCap);
        }

        var isAdjusted = await db.NetworkAdjustments.AnyAsync(row => row.MemberId == member.Id, cancellation);
        return isAdjusted && await networks.FindAsync(member.Id, cancellation) is { } current
            ? (current.SecondDegree.SecondDegree.Count, current.CutByCap)
            : (member.SecondDegree, member.CutByCap);
    }

    private async Task<CrawlProgress> ProgressAsync(AccountId member, int accounts, CancellationToken cancellation)
    {
        var awaited = await sources.AwaitedJobs(member).Select(job => job.Pages).ToListAsync(cancellation);
        var lists = sources.Lists(member).Concat(db.FollowLists.Where(list => list.AccountId == member));
        var failed = await CrawlQueue.CountFailedAsync(sources.Jobs(member), lists, cancellation);
        var pagesLeft = 0.0;
        if (awaited.Count > 0)
        {
            // The lists that are still to come are assumed to be as long as those already read.
            var averagePages = await sources.Lists(member)
                .AverageAsync(list => (double?)(1 + (list.Followed.Length / Crawler.PageSize)), cancellation);
            pagesLeft = awaited.Sum(pagesRead => Math.Max(1, (averagePages ?? PagesPerUnreadList) - pagesRead));
        }

        return new CrawlProgress
        {
            TotalAccounts = accounts,
            DoneAccounts = Math.Max(0, accounts - awaited.Count),
            FailedAccounts = failed,
            TimeLeft = TimeSpan.FromSeconds(Math.Ceiling(pagesLeft / bluesky.Value.RequestsPerSecond)).ToDuration(),
        };
    }
}
