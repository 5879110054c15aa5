using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Weir.V1;

namespace Weir.Cli.Client;

/// <summary>Weir's gRPC API, with the caller's key on every call.</summary>
internal sealed class ApiClient : IDisposable
{
    private readonly GrpcChannel _channel;
    private readonly CallInvoker _calls;

    public ApiClient(Uri server, string? key)
    {
        Server = server;
        var handler = new SocketsHttpHandler { UseProxy = !server.IsLoopback, ConnectTimeout = TimeSpan.FromSeconds(10) };
        _channel = GrpcChannel.ForAddress(server, new GrpcChannelOptions { HttpHandler = handler, DisposeHttpClient = true });
        _calls = _channel.Intercept(new Deadline())
            .Intercept(headers => key is null ? headers : [.. headers, new Metadata.Entry("authorization", $"Bearer {key}")]);
    }

    public Uri Server { get; }

    public MemberService.MemberServiceClient Members => new(_calls);

    public LinkService.LinkServiceClient Links => new(_calls);

    public FeedService.FeedServiceClient Feeds => new(_calls);

    public NetworkService.NetworkServiceClient Network => new(_calls);

    public MastodonService.MastodonServiceClient Mastodon => new(_calls);

    public OperationsService.OperationsServiceClient Operations => new(_calls);

    /// <summary>A failed call as one line that says what to do.</summary>
    public CommandException Explain(RpcException error) => new(error.Status switch
    {
        { DebugException: { } cause } =>
            $"No Weir answers gRPC at {Server} ({cause.GetBaseException().Message}). Start one with `weir up`, or name one with --server.",
        { StatusCode: StatusCode.Unauthenticated } =>
            $"{Server} did not accept the key. Give the admin key or a member's token with --key or WEIR_KEY.",
        { StatusCode: StatusCode.DeadlineExceeded } => $"{Server} did not answer within {Deadline.Limit.TotalSeconds} s.",
        { Detail: "" } => $"The call failed: {error.StatusCode}.",
        _ => error.Status.Detail,
    });

    /// <summary>
    /// The viewer that a command is for when it names none: the only member, if there is just one. Otherwise empty, which a
    /// member's token makes that member.
    /// </summary>
    public async Task<string> DefaultViewerAsync(CancellationToken cancellation)
    {
        try
        {
            var page = await Members.ListMembersAsync(new ListMembersRequest { PageSize = 2 }, cancellationToken: cancellation);
            return page.Members is [var only] ? only.Did : "";
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.PermissionDenied or StatusCode.Unauthenticated)
        {
            return "";
        }
    }

    public void Dispose() => _channel.Dispose();

    private sealed class Deadline : Interceptor
    {
        public static readonly TimeSpan Limit = TimeSpan.FromMinutes(2);

        public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
            TRequest request,
            ClientInterceptorContext<TRequest, TResponse> context,
            AsyncUnaryCallContinuation<TRequest, TResponse> continuation) =>
            continuation(request, new(context.Method, context.Host, context.Options.WithDeadline(DateTime.UtcNow + Limit)));
    }
}
