using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Crawl;
using Weir.V1;

namespace Weir.NetworkCrawler.Networks;

/// <summary>What a member's network is made from.</summary>
internal sealed class NetworkSources(CrawlerDb db, IOptions<NetworkOptions> options)
{
    public IQueryable<Relationships.Edge> FirstDegree(long member) =>
        db.Edges.Where(edge => edge.FromId == member && edge.Kind == RelationshipKind.Follows);

    public IQueryable<FollowList> Lists(long member) =>
        from edge in FirstDegree(member) join list in db.FollowLists on edge.ToId equals list.AccountId select list;

    /// <summary>The reads of the member's and their first degree's follows that the network is waiting for.</summary>
    public IQueryable<CrawlJob> AwaitedJobs(long member) => Jobs(member).Where(job => job.IsAwaited && job.Failures < CrawlJob.Patience);

    public IQueryable<CrawlJob> Jobs(long member) =>
        db.CrawlJobs.Where(job => job.AccountId == member || FirstDegree(member).Any(edge => edge.ToId == job.AccountId));

    /// <param name="minSources">0 means the setting.</param>
    public async Task<SecondDegree> DeriveAsync(long member, int minSources, CancellationToken cancellation)
    {
        var lists = await Lists(member).Select(list => list.Followed).ToListAsync(cancellation);
        var excluded = await db.Edges
            .Where(edge => edge.FromId == member && (edge.Kind == RelationshipKind.Follows || edge.Kind == RelationshipKind.Blocked))
            .Select(edge => edge.ToId).ToListAsync(cancellation);
        return SecondDegree.From(
            lists, [member, .. excluded], minSources > 0 ? minSources : options.Value.MinSources, options.Value.MaxSecondDegree);
    }
}
