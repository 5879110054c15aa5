using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Logging;
using Weir.Shared.Hosting;

namespace Weir.Shared.Rpc;

/// <summary>Answers UNAVAILABLE, which tells a client to try again, when a server behind this one is away.</summary>
public sealed partial class OutageInterceptor(ILogger<OutageInterceptor> logger) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            return await continuation(request, context);
        }
        catch (OperationCanceledException) when (context.CancellationToken.IsCancellationRequested)
        {
            throw HungUp();
        }
        catch (Exception error) when (IsUnexplainedOutage(error))
        {
            throw Unavailable(context, error);
        }
    }

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            await continuation(request, responseStream, context);
        }
        catch (OperationCanceledException) when (context.CancellationToken.IsCancellationRequested)
        {
            throw HungUp();
        }
        catch (Exception error) when (IsUnexplainedOutage(error) && !context.CancellationToken.IsCancellationRequested)
        {
            throw Unavailable(context, error);
        }
    }

    // A status that a service chose already says what is wrong. One that the client library made up describes a socket.
    private static bool IsUnexplainedOutage(Exception error) =>
        Outage.Explains(error) && error is not RpcException { Status.DebugException: null };

    // JSON transcoding would log the cancellation itself as an error, and hanging up is how every stream ends.
    private static RpcException HungUp() => RpcErrors.Of(StatusCode.Cancelled, "The caller has gone.");

    private RpcException Unavailable(ServerCallContext context, Exception error)
    {
        LogUnavailable(context.Method, error.GetBaseException().Message);
        return RpcErrors.Of(StatusCode.Unavailable, "A part of Weir that this call needs is not answering. Try again.");
    }

    [LoggerMessage(LogLevel.Warning, "{Method} failed for want of a dependency: {Cause}")]
    private partial void LogUnavailable(string method, string cause);
}
