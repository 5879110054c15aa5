using System.CommandLine;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Weir.V1;

namespace Weir.Cli.Client;

/// <summary>The clients of Weir's gRPC API. They send the caller's key with every call.</summary>
internal sealed class ApiClient : IDisposable
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan CallTimeout = TimeSpan.FromMinutes(2);

    private readonly GrpcChannel _channel;
    private readonly CallInvoker _calls;

    public ApiClient(Uri server, string? key)
    {
        Server = server;
        var options = new GrpcChannelOptions
        {
            HttpHandler = new SocketsHttpHandler { UseProxy = !server.IsLoopback, ConnectTimeout = ConnectTimeout },
            DisposeHttpClient = true,
        };
        _channel = GrpcChannel.ForAddress(server, options);
        _calls = _channel.Intercept(new DeadlineInterceptor(CallTimeout));
        if (key is not null)
        {
            _calls = _calls.Intercept(headers => [.. headers, new Metadata.Entry("authorization", $"Bearer {key}")]);
        }
    }

    public Uri Server { get; }

    public MemberService.MemberServiceClient Members => new(_calls);

    public LinkService.LinkServiceClient Links => new(_calls);

    public FeedService.FeedServiceClient Feeds => new(_calls);

    public NetworkService.NetworkServiceClient Network => new(_calls);

    public MastodonService.MastodonServiceClient Mastodon => new(_calls);

    public OperationsService.OperationsServiceClient Operations => new(_calls);

    /// <summary>Turns a failed call into one line that tells the user what to do.</summary>
    public CommandException Explain(RpcException error, Command? command = null)
    {
        var message = error.Status switch
        {
            // This is set when the call failed on the client's side, without an answer from a server.
            { DebugException: { } cause } =>
                $"No Weir answers gRPC at {Server} ({cause.GetBaseException().Message}). "
                + "Start one with `weir up`, or name one with --server.",
            { StatusCode: StatusCode.Unauthenticated } =>
                $"{Server} did not accept the key. Give the admin key or a member's token with --key or WEIR_KEY.",
            { StatusCode: StatusCode.DeadlineExceeded } =>
                $"{Server} did not answer within {CallTimeout.TotalSeconds} s.",
            { Detail: "" } => $"The call failed: {error.StatusCode}.",
            { StatusCode: StatusCode.InvalidArgument } when command is not null =>
                FieldNames.Translate(error.Status.Detail, command),
            _ => error.Status.Detail,
        };
        return new CommandException(message);
    }

    /// <summary>
    /// Returns the viewer for a command that names none. That is the only member, if there is
    /// just one. Otherwise it is empty, which the server reads as the owner of a member's
    /// token.
    /// </summary>
    /// <param name="onSeveral">Is given the number of members, if there are several to choose from.</param>
    public async Task<string> DefaultViewerAsync(CancellationToken cancellation, Action<int>? onSeveral = null)
    {
        try
        {
            var request = new ListMembersRequest { PageSize = 2 };
            var page = await Members.ListMembersAsync(request, cancellationToken: cancellation);
            if (page.TotalSize > 1)
            {
                onSeveral?.Invoke(page.TotalSize);
            }

            return page.Members.Count == 1 ? page.Members[0].Did : "";
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.PermissionDenied or StatusCode.Unauthenticated)
        {
            return "";
        }
    }

    public void Dispose() => _channel.Dispose();
}
