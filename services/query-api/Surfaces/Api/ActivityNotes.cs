using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// Tells network-crawler of new activities before the call that added them returns, so that a like which follows at
/// once finds their authors. The event that activity-fanout publishes says the same a moment later.
/// </summary>
internal sealed class ActivityNotes(Caller caller, CandidateService.CandidateServiceClient crawler)
{
    public async Task SendAsync(IEnumerable<Activity> activities, CancellationToken cancellation)
    {
        try
        {
            var request = new NoteActivitiesRequest { Activities = { activities } };
            await crawler.NoteActivitiesAsync(request, caller.PassOn(cancellation));
        }
        catch (RpcException error) when (Outage.Explains(error) || error.StatusCode == StatusCode.Unimplemented)
        {
            // The activities are stored, and the event will arrive.
        }
    }
}
