using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;

namespace Weir.QueryApi.Surfaces.Api.Json;

/// <summary>
/// Replaces JSON transcoding's answer to a request that it cannot read, which is in .NET's words and names no field.
/// The reply's body is held back until the call begins. If it never does, the request is examined for the cause. So
/// a good request is parsed once, and transcoding alone decides what is good.
/// </summary>
internal static class JsonErrors
{
    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default
        .WithTypeRegistry(TypeRegistry.FromMessages(Google.Rpc.BadRequest.Descriptor)));

    /// <summary>Applies to the JSON routes among these. The gRPC server must have <see cref="CallStart"/>.</summary>
    public static void ExplainUnreadableJson(this IEndpointConventionBuilder routes) => routes.Finally(endpoint =>
    {
        if (endpoint.Metadata.OfType<GrpcJsonTranscodingMetadata>().FirstOrDefault() is { } route)
        {
            var serve = endpoint.RequestDelegate!;
            endpoint.RequestDelegate = http => ServeAsync(http, route, serve);
        }
    });

    private static async Task ServeAsync(HttpContext http, GrpcJsonTranscodingMetadata route, RequestDelegate serve)
    {
        // With this threshold the copy of the body stays in memory, since the file system may be read-only.
        http.Request.EnableBuffering(bufferThreshold: PublicApi.MaxRequestBytes + 1);
        var held = new HeldBody(http.Response.Body);
        http.Features.Set(held);
        http.Response.Body = Stream.Null;
        await serve(http);

        if (!held.IsReleased && !http.RequestAborted.IsCancellationRequested)
        {
            held.Release(http);
            var error = await RequestDiagnosis.FindFaultAsync(http.Request, route);
            var status = error.GetRpcStatus()!;
            http.Response.StatusCode = StatusCodes.Status400BadRequest;
            http.Response.ContentType = "application/json; charset=utf-8";
            await http.Response.WriteAsync(Formatter.Format(status), http.RequestAborted);
        }
    }

    /// <summary>Gives the reply its body back once the request is read. It must be the first interceptor.</summary>
    internal sealed class CallStart : Interceptor
    {
        public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
            TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
        {
            Release(context.GetHttpContext());
            return continuation(request, context);
        }

        public override Task ServerStreamingServerHandler<TRequest, TResponse>(
            TRequest request,
            IServerStreamWriter<TResponse> responseStream,
            ServerCallContext context,
            ServerStreamingServerMethod<TRequest, TResponse> continuation)
        {
            Release(context.GetHttpContext());
            return continuation(request, responseStream, context);
        }

        private static void Release(HttpContext http) => http.Features.Get<HeldBody>()?.Release(http);
    }

    private sealed class HeldBody(Stream body)
    {
        public bool IsReleased { get; private set; }

        public void Release(HttpContext http)
        {
            http.Response.Body = body;
            IsReleased = true;
        }
    }
}
