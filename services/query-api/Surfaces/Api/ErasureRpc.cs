using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.AspNetCore.Http.Features;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>The calls that erase an app's accounts and items. They need the admin key.</summary>
internal sealed class ErasureRpc(
    Caller caller, ErasureService.ErasureServiceClient crawler, FanoutService.FanoutServiceClient fanout)
    : ErasureService.ErasureServiceBase
{
    // network-crawler knows who is a member, so it decides, and tells the other services with an event.
    public override async Task<Empty> DeleteAccount(DeleteAccountRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        request.Account = AccountInPath(context.GetHttpContext()) ?? request.Account;
        return await crawler.DeleteAccountAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<Empty> DeleteItem(DeleteItemRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        var options = caller.PassOn(context.CancellationToken);
        await crawler.DeleteItemAsync(request, options);
        return await fanout.DeleteItemAsync(request, options);
    }

    /// <summary>
    /// Reads the account from the URL of a JSON call, as it was sent. Routing leaves <c>%2F</c> undecoded, so it cannot
    /// tell an id with a slash from one with those three characters.
    /// </summary>
    private static string? AccountInPath(HttpContext http)
    {
        if (!HttpMethods.IsDelete(http.Request.Method))
        {
            return null;
        }

        var path = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0].TrimEnd('/');
        return Uri.UnescapeDataString(path[(path.LastIndexOf('/') + 1)..]);
    }
}
