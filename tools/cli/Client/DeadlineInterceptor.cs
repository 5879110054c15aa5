using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Weir.Cli.Client;

/// <summary>
/// Gives every unary call a deadline. A stream has none, because it stays open until the user
/// ends it.
/// </summary>
internal sealed class DeadlineInterceptor(TimeSpan timeout) : Interceptor
{
    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        TRequest request,
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncUnaryCallContinuation<TRequest, TResponse> continuation)
    {
        var options = context.Options.WithDeadline(DateTime.UtcNow + timeout);
        var withDeadline = new ClientInterceptorContext<TRequest, TResponse>(context.Method, context.Host, options);
        return continuation(request, withDeadline);
    }
}
