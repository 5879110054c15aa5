using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Viewers;
using Weir.V1;

namespace Weir.QueryApi.Feeds;

/// <summary>activity-fanout owns the feeds. This checks the caller, applies exclusions, and fills in profiles and cards.</summary>
internal sealed class FeedRpc(
    Caller caller, FanoutService.FanoutServiceClient fanout, FeedChooser chooser, FeedPages pages, FeedWatcher watcher, ViewerStore viewers)
    : FeedService.FeedServiceBase
{
    public override async Task<Activity> AddActivity(AddActivityRequest request, ServerCallContext context)
    {
        request.Actor = await caller.ViewerAsync(request.Actor, context.CancellationToken, "actor");
        var actor = await viewers.OpenAsync(request.Actor);
        var activity = await fanout.AddActivityAsync(request, cancellationToken: context.CancellationToken);
        await pages.FillInAsync([activity], actor, context.CancellationToken);
        return activity;
    }

    public override async Task<Empty> RemoveActivity(V1.RemoveActivityRequest request, ServerCallContext context)
    {
        var removal = new Internal.V1.RemoveActivityRequest { Id = request.Id, Actor = caller.Member ?? "" };
        return await fanout.RemoveActivityAsync(removal, cancellationToken: context.CancellationToken);
    }

    public override async Task<ListFeedResponse> ListFeed(ListFeedRequest request, ServerCallContext context)
    {
        var feed = await chooser.ChooseAsync(request, context.CancellationToken);
        return await pages.ReadAsync(feed, request.PageSize, request.PageToken, request.IncludeTotal, context.CancellationToken);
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
        };
        var feed = await chooser.ChooseAsync(choice, context.CancellationToken);
        await watcher.WatchAsync(feed, request.ResumeToken, responseStream, context);
    }
}
