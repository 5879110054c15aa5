using Grpc.Core;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>A page cannot be shown. The message says what the reader can do about it.</summary>
internal sealed class PageException(int status, string title, string advice) : Exception(advice)
{
    public static PageException SignedOut => new(
        StatusCodes.Status401Unauthorized,
        "Sign in with your private link",
        "Weir printed it when it started. For a new one, run “weir add your.handle”, or ask whoever runs this server.");

    public static PageException StaleForm => new(
        StatusCodes.Status403Forbidden, "That form is out of date", "Go back, reload the page and try again.");

    public static PageException TooManyRequests => new(
        StatusCodes.Status429TooManyRequests, "That was a lot at once", "Wait a second, then try again.");

    private static PageException Unavailable => new(
        StatusCodes.Status503ServiceUnavailable,
        "Weir is catching its breath",
        "Reload in a moment. If it lasts, “weir status” shows which part is down.");

    public int Status { get; } = status;

    public string Title { get; } = title;

    public static PageException Invalid(string problem) =>
        new(StatusCodes.Status400BadRequest, "That did not work", $"{problem} Go back and change it.");

    /// <summary>Returns the page that an error amounts to, or null for a fault of Weir's own.</summary>
    public static PageException? From(Exception error) => error switch
    {
        PageException page => page,
        RpcException { StatusCode: StatusCode.InvalidArgument or StatusCode.FailedPrecondition } rpc =>
            Invalid(rpc.Status.Detail),
        RpcException { StatusCode: StatusCode.NotFound } rpc =>
            new PageException(StatusCodes.Status404NotFound, "Nothing here", rpc.Status.Detail),
        RpcException { StatusCode: StatusCode.ResourceExhausted } rpc =>
            new PageException(StatusCodes.Status429TooManyRequests, "You have reached a limit", rpc.Status.Detail),
        _ when Outage.Explains(error) => Unavailable,
        _ => null,
    };
}
