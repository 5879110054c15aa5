using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>Queries the edges, lists and jobs that a member's network is made from.</summary>
internal sealed class NetworkSources(CrawlerDb db, IOptions<NetworkOptions> options)
{
    public IQueryable<Edge> FirstDegree(AccountId member) =>
        db.Edges.Where(edge => edge.FromId == member && edge.Kind == RelationshipKind.Follows);

    public IQueryable<FollowList> Lists(AccountId member) =>
        from edge in FirstDegree(member)
        join list in db.FollowLists on edge.ToId equals (NodeId)list.AccountId
        select list;

    /// <summary>The reads of the member's and their first degree's follows that the network is waiting for.</summary>
    public IQueryable<CrawlJob> AwaitedJobs(AccountId member) =>
        Jobs(member).Where(job => job.IsAwaited && job.Failures < CrawlJob.MaxAwaitedFailures);

    public IQueryable<CrawlJob> Jobs(AccountId member) =>
        db.CrawlJobs.Where(
            job => job.AccountId == member || FirstDegree(member).Any(edge => edge.ToId == job.AccountId));

    public Task<List<SourceList>> ListsOfAsync(AccountId member, CancellationToken cancellation) =>
        Lists(member).Select(list => new SourceList(list.AccountId, list.Followed)).ToListAsync(cancellation);

    /// <summary>Returns who cannot be in the second degree: the member, their follows, and those they block.</summary>
    public async Task<long[]> ExcludedByAsync(AccountId member, CancellationToken cancellation)
    {
        var excluded = await db.Edges
            .Where(edge => edge.FromId == member)
            .Where(edge => edge.Kind == RelationshipKind.Follows || edge.Kind == RelationshipKind.Blocked)
            .Select(edge => edge.ToId)
            .ToListAsync(cancellation);
        return [member.Value, .. excluded.ToFields()];
    }

    /// <summary>Derives what the second degree would be with another threshold, and stores nothing.</summary>
    public async Task<SecondDegree> SupposeAsync(AccountId member, int minSources, CancellationToken cancellation)
    {
        var lists = await ListsOfAsync(member, cancellation);
        var excluded = await ExcludedByAsync(member, cancellation);
        return SecondDegree.From(
            lists.Select(list => list.Followed), excluded, minSources, options.Value.MaxSecondDegree);
    }
}
