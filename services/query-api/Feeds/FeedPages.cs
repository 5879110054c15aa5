using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Links;
using Weir.QueryApi.Viewers;
using Weir.V1;

namespace Weir.QueryApi.Feeds;

/// <summary>Reads feeds from activity-fanout, always with the viewer's exclusions as of now, and makes them ready to draw.</summary>
internal sealed class FeedPages(FanoutService.FanoutServiceClient fanout, ViewerStore viewers, ProfileDirectory profiles, LinkCards cards)
{
    public async Task<ListFeedResponse> ReadAsync(ChosenFeed feed, int size, string token, bool withTotal, CancellationToken cancellation)
    {
        // The exclusions have seldom changed, so the feed is read with those last known while they are checked.
        var known = viewers.LastKnown(feed.Viewer);
        using var early = Read(known);
        var viewer = await viewers.OpenAsync(feed.Viewer);
        var page = await (viewer == known || viewer.Excluded.SequenceEqual(known.Excluded) ? early : Read(viewer));
        await FillInAsync(page.Activities, viewer, cancellation);
        return page;

        AsyncUnaryCall<ListFeedResponse> Read(Viewer excluding) => fanout.ReadFeedAsync(
            new() { Query = feed.Query, Excluded = { excluding.Excluded }, PageSize = size, PageToken = token, IncludeTotal = withTotal },
            cancellationToken: cancellation);
    }

    /// <param name="until">Must have been read before this call, so that nothing newer than the exclusions is in the answer.</param>
    public async Task<ReadArrivalsResponse> ReadArrivalsAsync(ChosenFeed feed, long after, long until, CancellationToken cancellation)
    {
        var viewer = await viewers.OpenAsync(feed.Viewer);
        var request = new ReadArrivalsRequest { Query = feed.Query, Excluded = { viewer.Excluded }, After = after, Until = until };
        var reply = await fanout.ReadArrivalsAsync(request, cancellationToken: cancellation);
        await FillInAsync([.. reply.Arrivals.Select(arrival => arrival.Activity)], viewer, cancellation);
        return reply;
    }

    /// <summary>Adds handles and avatars, and the page's preview to a link that came without a title.</summary>
    public async Task FillInAsync(IReadOnlyList<Activity> activities, Viewer viewer, CancellationToken cancellation)
    {
        var bare = activities
            .SelectMany(activity => activity.RepostedBy.Concat([activity.ActorProfile, activity.Creator, activity.Quoted?.Creator]))
            .OfType<Profile>()
            .ToList();
        var known = await profiles.GetAsync(bare.Select(profile => profile.Did), cancellation);
        bare.ForEach(profile => profile.MergeFrom(known[profile.Did]));

        var untitled = activities.SelectMany(LinksOf).Where(link => link.Card.Title == "").ToList();
        var previews = await cards.FindAsync(untitled.Select(link => link.Url), viewer, cancellation);
        foreach (var (url, card) in untitled.Where(link => previews.ContainsKey(link.Url)))
        {
            var preview = LinkCards.Card(previews[url]);
            card.MergeFrom(new LinkCard { Title = preview.Title, Description = preview.Description, ImageUrl = preview.ImageUrl });
        }
    }

    private static IEnumerable<(string Url, LinkCard Card)> LinksOf(Activity activity)
    {
        if (activity.Card is { } own)
        {
            yield return (activity.Url, own);
        }

        if (activity.Quoted is { Card: { } card } quoted)
        {
            yield return (quoted.Url, card);
        }
    }
}
