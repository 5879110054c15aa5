using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Options;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Access;

/// <summary>Finds the <see cref="Caller"/> of every call in the public package, and refuses a call that has none.</summary>
internal sealed class AuthInterceptor(Caller caller, Tokens tokens, TokenRateLimits limits, IOptions<AuthOptions> options) : Interceptor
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
        if (context.Method.StartsWith("/grpc.", StringComparison.Ordinal))
        {
            return;
        }

        var key = Bearer.In(context.GetHttpContext().Request)
            ?? throw RpcErrors.Of(StatusCode.Unauthenticated, "Send the admin key or a member's token as 'Authorization: Bearer KEY'.");

        if (InternalRpc.SecretsMatch(key, options.Value.AdminKey.Trim()))
        {
            caller.BecomeAdmin();
            return;
        }

        var token = await tokens.FindAsync(key, TokenKind.Api, context.CancellationToken)
            ?? throw RpcErrors.Of(StatusCode.Unauthenticated, "The key or token is not valid.");
        if (!limits.TryTake(token))
        {
            context.GetHttpContext().Response.Headers.RetryAfter = "1";
            throw RpcErrors.Of(StatusCode.ResourceExhausted, "This token is making too many requests. Try again in a second.");
        }

        caller.BecomeMember(token.Member);
    }
}
