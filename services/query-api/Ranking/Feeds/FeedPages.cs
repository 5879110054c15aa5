using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.QueryApi.Indexing.Moderation;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Feeds;

/// <summary>A feed that the caller may read.</summary>
/// <param name="Reader">Whose exclusions apply to it.</param>
internal sealed record ChosenFeed(FeedQuery Query, Reader Reader, bool ApplyMutes = false);

/// <summary>
/// Reads feeds from activity-fanout, which applies the visibility policy in its SQL. This class gives it the viewer's
/// exclusions as of now, and adds profiles and cards to what comes back.
/// </summary>
internal sealed class FeedPages(
    FanoutService.FanoutServiceClient fanout,
    Audiences audiences,
    ProfileDirectory profiles,
    LinkCards cards,
    ShownContent shown,
    IOptions<BlueskyOptions> bluesky)
{
    public async Task<ListFeedResponse> ReadAsync(
        ChosenFeed feed, int pageSize, string pageToken, bool includeTotal, CancellationToken cancellation)
    {
        // Exclusions seldom change, so the read starts with the last known ones while the current ones are loaded.
        long[] guessed = [.. audiences.Guess(feed.Reader, SurfaceOf(feed)).ExcludedIds.ToFields()];
        using var earlyRead = StartRead(guessed);

        var audience = await audiences.OpenAsync(feed.Reader, SurfaceOf(feed), cancellation);
        long[] excluded = [.. audience.ExcludedIds.ToFields()];
        var page = excluded.SequenceEqual(guessed) ? await earlyRead : await StartRead(excluded);

        await CompleteAsync(page.Activities, audience, cancellation);
        RemoveExcluded(page.Activities, activity => activity, audience);
        shown.Note(page.Activities.Select(activity => new ShownItem(feed.Reader.Did, ItemId.Of(activity.Item), [])));
        return page;

        AsyncUnaryCall<ListFeedResponse> StartRead(long[] excludedIds)
        {
            var request = new ReadFeedRequest
            {
                Query = feed.Query,
                Excluded = { excludedIds },
                PageSize = pageSize,
                PageToken = pageToken,
                IncludeTotal = includeTotal,
            };
            return fanout.ReadFeedAsync(request, cancellationToken: cancellation);
        }
    }

    /// <summary>Reads what entered the feed between two positions.</summary>
    /// <param name="until">
    /// Must be read before this call, so that nothing in the answer is newer than the exclusions.
    /// </param>
    public async Task<ReadArrivalsResponse> ReadArrivalsAsync(
        ChosenFeed feed, long after, long until, CancellationToken cancellation)
    {
        var audience = await audiences.OpenAsync(feed.Reader, SurfaceOf(feed), cancellation);
        var request = new ReadArrivalsRequest
        {
            Query = feed.Query,
            Excluded = { audience.ExcludedIds.ToFields() },
            After = after,
            Until = until,
        };
        var response = await fanout.ReadArrivalsAsync(request, cancellationToken: cancellation);
        await CompleteAsync([.. response.Arrivals.Select(arrival => arrival.Activity)], audience, cancellation);
        RemoveExcluded(response.Arrivals, arrival => arrival.Activity, audience);
        return response;
    }

    /// <summary>
    /// Adds handles, avatars and pictures, and gives a link that came without a title the card that Weir has for it.
    /// </summary>
    public async Task CompleteAsync(
        IReadOnlyList<Activity> activities, Audience audience, CancellationToken cancellation)
    {
        var bareProfiles = activities.SelectMany(ProfilesIn).OfType<Profile>().ToList();
        var known = await profiles.GetAsync(bareProfiles.Select(profile => profile.Did), cancellation);
        foreach (var profile in bareProfiles)
        {
            profile.MergeFrom(known[profile.Did]);
        }

        foreach (var activity in activities)
        {
            foreach (var media in activity.Media)
            {
                media.ThumbnailUrl = media.IsVideo
                    ? BlobUrls.Poster(bluesky.Value.VideoCdn, activity.Creator.Did, media.ContentId)
                    : BlobUrls.Thumbnail(bluesky.Value.ImageCdn, activity.Creator.Did, media.ContentId);
            }
        }

        var untitled = activities.SelectMany(LinksIn).Where(link => link.Card.Title == "").ToList();
        var stored = await cards.FindAsync(untitled.Select(link => link.Url), audience, cancellation);
        foreach (var (url, card) in untitled)
        {
            if (stored.TryGetValue(url, out var link))
            {
                card.MergeFrom(link.Card.ToLinkCard(card.Site));
            }
        }
    }

    private static Surface SurfaceOf(ChosenFeed feed) =>
        (feed.ApplyMutes ? Surface.FeedWithMutes : Surface.Feed).IncludingAdult(feed.Query.IncludeAdult);

    /// <summary>
    /// Applies the exclusions that activity-fanout cannot know: sites, words, and what a check has found on a post.
    /// </summary>
    private static void RemoveExcluded<T>(IList<T> entries, Func<T, Activity> activityOf, Audience audience)
    {
        for (var index = entries.Count - 1; index >= 0; index--)
        {
            var activity = activityOf(entries[index]);
            var facts = new ContentFacts
            {
                Items = [.. new[] { activity.Item, activity.Quoted?.Item }.OfType<string>().Select(ItemId.Of)],
                Sites = [.. LinksIn(activity).Select(link => link.Card.Site)],
                IsSharedByFollow = activity.Creator is { } creator
                    && audience.Viewer.Follows.Contains(AccountId.Of(creator.Did)),
                Texts =
                [
                    activity.Text,
                    activity.Quoted?.Text,
                    .. activity.Media.Select(media => media.Alt),
                    .. LinksIn(activity).SelectMany(link => new[] { link.Card.Title, link.Card.Description }),
                ],
            };
            if (!audience.Allows(facts))
            {
                entries.RemoveAt(index);
            }
        }
    }

    private static IEnumerable<Profile?> ProfilesIn(Activity activity) =>
        [activity.ActorProfile, activity.Creator, activity.Quoted?.Creator, .. activity.RepostedBy];

    private static IEnumerable<(string Url, LinkCard Card)> LinksIn(Activity activity)
    {
        if (activity.Card is { } ownCard)
        {
            yield return (activity.Url, ownCard);
        }

        if (activity.Quoted is { Card: { } quotedCard } quoted)
        {
            yield return (quoted.Url, quotedCard);
        }
    }
}
