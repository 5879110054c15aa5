using Grpc.Core;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Repeats;
using Weir.Internal.V1;

namespace Weir.DedupProxy;

/// <summary>
/// Tells <c>weir status</c> what the proxy has done. The call fails while PostgreSQL does not answer, which is also
/// when the proxy cannot filter.
/// </summary>
internal sealed class ProxyRpc(ProxyDb db, Upstreams upstreams, TimeProvider clock) : ProxyService.ProxyServiceBase
{
    public override async Task<GetProxyStatusResponse> GetProxyStatus(
        GetProxyStatusRequest request, ServerCallContext context)
    {
        var status = new V1.ProxyStatus
        {
            Servers = { upstreams.All.Select(upstream => upstream.Origin).Distinct() },
            RepeatsHiddenThisWeek = await db.CountHiddenThisWeekAsync(reader: null, clock, context.CancellationToken),
        };
        return new GetProxyStatusResponse { Status = status };
    }
}
