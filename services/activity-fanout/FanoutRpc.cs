using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.ActivityFanout.Reading;
using Weir.ActivityFanout.Saves;
using Weir.Internal.V1;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Rpc;

namespace Weir.ActivityFanout;

/// <summary>The calls by which query-api writes activities and reads feeds.</summary>
internal sealed class FanoutRpc(FeedReader feeds, ArrivalReader arrivals) : FanoutService.FanoutServiceBase
{
    public override Task<V1.Activity> AddActivity(V1.AddActivityRequest request, ServerCallContext context) =>
        CallsOf(context).AddAsync(request, CallingMember.Of(context), context.CancellationToken);

    public override async Task<AddActivitiesResponse> BatchAddActivities(
        V1.BatchAddActivitiesRequest request, ServerCallContext context)
    {
        var added = await CallsOf(context).AddAsync(request, CallingMember.Of(context), context.CancellationToken);
        return new AddActivitiesResponse { Activities = { added } };
    }

    public override async Task<Empty> DeleteItem(V1.DeleteItemRequest request, ServerCallContext context)
    {
        var item = ItemId.Of(LinkIdentity.ItemName(Fields.Name(request.Item, "item")));
        await CallsOf(context).RemoveItemAsync(item, context.CancellationToken);
        return new Empty();
    }

    public override async Task<Empty> RemoveActivity(RemoveActivityRequest request, ServerCallContext context)
    {
        var requiredActor = CallingMember.Of(context) ?? (request.Actor.Length > 0 ? request.Actor : null);
        await CallsOf(context).RemoveAsync(request.Id, requiredActor, context.CancellationToken);
        return new Empty();
    }

    public override Task<V1.ListFeedResponse> ReadFeed(ReadFeedRequest request, ServerCallContext context) =>
        feeds.ReadAsync(request, context.CancellationToken);

    public override async Task<GetLastPositionResponse> GetLastPosition(
        GetLastPositionRequest request, ServerCallContext context) =>
        new GetLastPositionResponse { Position = await arrivals.LastPositionAsync(context.CancellationToken) };

    public override Task<ReadArrivalsResponse> ReadArrivals(ReadArrivalsRequest request, ServerCallContext context) =>
        arrivals.ReadAsync(request, context.CancellationToken);

    // This is not a constructor parameter, so that a read does not pay for a writer's database context.
    private static ActivityCalls CallsOf(ServerCallContext context) =>
        context.GetHttpContext().RequestServices.GetRequiredService<ActivityCalls>();
}
