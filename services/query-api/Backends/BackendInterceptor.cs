using Grpc.Core;
using Grpc.Core.Interceptors;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Backends;

/// <summary>
/// Gives calls to another service a deadline, and makes their errors fit to pass on to a public caller.
/// </summary>
internal sealed class BackendInterceptor(string service, bool isDeployed) : Interceptor
{
    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(60);

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        TRequest request,
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncUnaryCallContinuation<TRequest, TResponse> continuation)
    {
        RequireDeployed();

        var options = context.Options.WithDeadline(context.Options.Deadline ?? DateTime.UtcNow + DefaultTimeout);
        var call = continuation(
            request, new ClientInterceptorContext<TRequest, TResponse>(context.Method, context.Host, options));
        return new AsyncUnaryCall<TResponse>(
            TranslateErrorsAsync(call.ResponseAsync),
            call.ResponseHeadersAsync,
            call.GetStatus,
            call.GetTrailers,
            call.Dispose);
    }

    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        TRequest request,
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncServerStreamingCallContinuation<TRequest, TResponse> continuation)
    {
        RequireDeployed();
        return continuation(request, context);
    }

    private void RequireDeployed()
    {
        if (!isDeployed)
        {
            throw RpcErrors.Of(StatusCode.Unavailable, $"{service} is not part of this deployment.");
        }
    }

    private async Task<T> TranslateErrorsAsync<T>(Task<T> response)
    {
        try
        {
            return await response;
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.Unauthenticated)
        {
            throw RpcErrors.Of(
                StatusCode.Internal,
                $"{service} refused the service key. Every service needs the same Auth:ServiceKey.");
        }
        catch (RpcException error)
            when (error.StatusCode != StatusCode.Cancelled && error.Status.DebugException is not null)
        {
            // The client library made this status up. Its text describes a socket, and names internal addresses.
            throw RpcErrors.Of(StatusCode.Unavailable, $"{service} is not answering. Try again.");
        }
        catch (RpcException error)
        {
            // The reply's HTTP headers come as trailers too. Only the error's details belong to the caller.
            throw new RpcException(
                error.Status, [.. error.Trailers.Where(entry => entry.Key == "grpc-status-details-bin")]);
        }
    }
}
