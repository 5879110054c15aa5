using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.ActivityFanout.Reading;
using Weir.ActivityFanout.Saves;
using Weir.Internal.V1;

namespace Weir.ActivityFanout;

internal sealed class FanoutRpc(FeedReader feeds, ArrivalReader arrivals) : FanoutService.FanoutServiceBase
{
    public override Task<V1.Activity> AddActivity(V1.AddActivityRequest request, ServerCallContext context) =>
        Written(context).AddAsync(request, context.CancellationToken);

    public override async Task<Empty> RemoveActivity(RemoveActivityRequest request, ServerCallContext context)
    {
        await Written(context).RemoveAsync(request, context.CancellationToken);
        return new Empty();
    }

    public override Task<V1.ListFeedResponse> ReadFeed(ReadFeedRequest request, ServerCallContext context) =>
        feeds.ReadAsync(request, context.CancellationToken);

    public override async Task<GetLastPositionResponse> GetLastPosition(GetLastPositionRequest request, ServerCallContext context) =>
        new() { Position = await arrivals.LastPositionAsync(context.CancellationToken) };

    public override Task<ReadArrivalsResponse> ReadArrivals(ReadArrivalsRequest request, ServerCallContext context) =>
        arrivals.ReadAsync(request, context.CancellationToken);

    // Asked for here, so that a read does not pay for a writer's database context.
    private static WrittenActivities Written(ServerCallContext context) =>
        context.GetHttpContext().RequestServices.GetRequiredService<WrittenActivities>();
}
