using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using Weir.Internal.V1;

namespace Weir.DedupProxy;

/// <summary>
/// Tells <c>weir status</c> whether the proxy can filter, which it can only while PostgreSQL answers.
/// </summary>
internal sealed class ProxyRpc(ProxyDb db) : ProxyService.ProxyServiceBase
{
    public override async Task<GetProxyStatusResponse> GetProxyStatus(
        GetProxyStatusRequest request, ServerCallContext context)
    {
        await db.SeenPosts.AnyAsync(context.CancellationToken);
        return new GetProxyStatusResponse();
    }
}
