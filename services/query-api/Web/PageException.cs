using Grpc.Core;

namespace Weir.QueryApi.Web;

/// <summary>A page cannot be shown. The message says what the reader can do.</summary>
internal sealed class PageException(int status, string title, string advice) : Exception(advice)
{
    public static PageException SignedOut => new(
        StatusCodes.Status401Unauthorized,
        "Sign in with your private link",
        "Weir printed it when it started. For a new one, run “weir add your.handle”, or ask whoever runs this server.");

    public int Status { get; } = status;

    public string Title { get; } = title;

    public static PageException Invalid(string problem) =>
        new(StatusCodes.Status400BadRequest, "That did not work", $"{problem} Go back and change it.");

    /// <summary>Null for a fault of Weir's own.</summary>
    public static PageException? From(Exception error) => error switch
    {
        PageException page => page,
        RpcException { StatusCode: StatusCode.InvalidArgument or StatusCode.FailedPrecondition } rpc => Invalid(rpc.Status.Detail),
        RpcException { StatusCode: StatusCode.NotFound } rpc => new(StatusCodes.Status404NotFound, "Nothing here", rpc.Status.Detail),
        BadHttpRequestException or InvalidDataException => Invalid("The form is too large."),
        _ when Outage.Explains(error) =>
            new(
                StatusCodes.Status503ServiceUnavailable,
                "Weir is catching its breath",
                "Reload in a moment. If it lasts, “weir status” shows which part is down."),
        _ => null,
    };
}
