using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Feeds;
using Weir.QueryApi.Ranking.Viewers;
using Weir.QueryApi.Surfaces.Api.Streams;
using Weir.Shared.Visibility;
using Weir.V1;
using RemoveActivityRequest = Weir.V1.RemoveActivityRequest;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// The calls for activities and feeds. activity-fanout holds them; this class checks the caller, and has exclusions
/// applied and profiles and cards filled in.
/// </summary>
internal sealed class FeedRpc(
    Caller caller,
    FanoutService.FanoutServiceClient fanout,
    FeedChooser chooser,
    FeedPages pages,
    FeedWatcher watcher,
    ActivityNotes notes,
    Audiences audiences)
    : FeedService.FeedServiceBase
{
    public override async Task<Activity> AddActivity(AddActivityRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        request.Actor = await caller.ActForAsync(request.Actor, cancellation, "actor");

        // This comes first, so that a call which fails for want of the actor's exclusions has written nothing.
        var audience = await audiences.OpenAsync(new Reader(request.Actor), Surface.Feed, cancellation);
        var activity = await fanout.AddActivityAsync(request, caller.PassOn(cancellation));
        await notes.SendAsync([activity], cancellation);
        await pages.CompleteAsync([activity], audience, cancellation);
        return activity;
    }

    public override async Task<BatchAddActivitiesResponse> BatchAddActivities(
        BatchAddActivitiesRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        await caller.ActForEachAsync(
            request.Requests, "actor", call => call.Actor, (call, did) => call.Actor = did, cancellation);
        var added = await fanout.BatchAddActivitiesAsync(request, caller.PassOn(cancellation));
        await notes.SendAsync(added.Activities, cancellation);
        return new BatchAddActivitiesResponse { Ids = { added.Activities.Select(activity => activity.Id) } };
    }

    public override async Task<Empty> RemoveActivity(RemoveActivityRequest request, ServerCallContext context)
    {
        var removal = new Internal.V1.RemoveActivityRequest { Id = request.Id, Actor = caller.Member ?? "" };
        return await fanout.RemoveActivityAsync(removal, caller.PassOn(context.CancellationToken));
    }

    public override async Task<ListFeedResponse> ListFeed(ListFeedRequest request, ServerCallContext context)
    {
        var feed = await chooser.ChooseAsync(request, context.CancellationToken);
        return await pages.ReadAsync(
            feed, request.PageSize, request.PageToken, request.IncludeTotal, context.CancellationToken);
    }

    public override async Task WatchFeed(
        WatchFeedRequest request, IServerStreamWriter<WatchFeedResponse> responseStream, ServerCallContext context)
    {
        var choice = new ListFeedRequest
        {
            Viewer = request.Viewer,
            Kind = request.Kind,
            Actor = request.Actor,
            Collection = request.Collection,
            UrlType = request.UrlType,
            Source = request.Source,
            IncludeReplies = request.IncludeReplies,
            IncludeAdult = request.IncludeAdult,
            ApplyMutes = request.ApplyMutes,
        };
        var feed = await chooser.ChooseAsync(choice, context.CancellationToken);
        await watcher.WatchAsync(feed, request.ResumeToken, responseStream, context);
    }
}
