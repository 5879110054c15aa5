using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Options;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Access;

/// <summary>
/// Establishes the <see cref="Caller"/> of every public gRPC or JSON call, and refuses a call without one.
/// </summary>
internal sealed class AuthInterceptor(Caller caller, Tokens tokens, RateLimits limits, IOptions<AuthOptions> options)
    : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        await AuthenticateAsync(context);
        return await continuation(request, context);
    }

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        await AuthenticateAsync(context);
        await continuation(request, responseStream, context);
    }

    private async Task AuthenticateAsync(ServerCallContext context)
    {
        // gRPC's own health and reflection services are open to anyone.
        if (context.Method.StartsWith("/grpc.", StringComparison.Ordinal))
        {
            return;
        }

        var http = context.GetHttpContext();
        var key = Bearer.In(http.Request)
            ?? throw Unauthenticated(http, "Send the admin key or a member's token as 'Authorization: Bearer KEY'.");
        if (InternalRpc.SecretsMatch(key, options.Value.AdminKey.Trim()))
        {
            caller.BecomeAdmin();
            return;
        }

        var token = await tokens.FindAsync(key, TokenKind.Api, context.CancellationToken)
            ?? throw Unauthenticated(http, "The key or token is not valid.");
        if (!limits.TryTake(http, token.BucketKey))
        {
            throw RpcErrors.Of(
                StatusCode.ResourceExhausted, "This token is making too many requests. Try again in a second.");
        }

        caller.BecomeMember(token.Member);
    }

    private RpcException Unauthenticated(HttpContext http, string problem) => limits.TryTakeAnonymous(http)
        ? RpcErrors.Of(StatusCode.Unauthenticated, problem)
        : RpcErrors.Of(StatusCode.ResourceExhausted, RateLimits.TooManyAnonymousRequests);
}
