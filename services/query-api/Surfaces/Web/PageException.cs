using Grpc.Core;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>A page cannot be shown. The message says what the reader can do about it.</summary>
internal sealed class PageException(int status, string title, string advice) : Exception(advice)
{
    public static PageException NotFound => new(
        StatusCodes.Status404NotFound, "There is no such page", "The address may be mistyped, or out of date.");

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

    /// <summary>Set when the reader can mend what they typed, to say what was wrong with it.</summary>
    public string? Reason { get; private init; }

    /// <param name="hadCookie">Whether the browser thought that it was signed in.</param>
    public static PageException SignedOut(bool hadCookie) => new(StatusCodes.Status401Unauthorized, "Sign in", "")
    {
        Reason = hadCookie ? "This browser has been signed out." : null,
    };

    public static PageException Invalid(string problem) =>
        new(StatusCodes.Status400BadRequest, "That did not work", $"{problem} Go back and change it.")
        {
            Reason = problem,
        };

    /// <summary>Returns the page that an error amounts to, or null for a fault of Weir's own.</summary>
    public static PageException? From(Exception error) => error switch
    {
        PageException page => page,
        RpcException { StatusCode: StatusCode.InvalidArgument or StatusCode.FailedPrecondition } rpc =>
            Invalid(WithoutFieldName(rpc)),
        RpcException { StatusCode: StatusCode.NotFound } rpc =>
            Refusal(StatusCodes.Status404NotFound, "Nothing here", rpc),
        RpcException { StatusCode: StatusCode.ResourceExhausted } rpc =>
            Refusal(StatusCodes.Status429TooManyRequests, "You have reached a limit", rpc),
        _ when Outage.Explains(error) => Unavailable,
        _ => null,
    };

    private static PageException Refusal(int status, string title, RpcException error) =>
        new(status, title, error.Status.Detail) { Reason = error.Status.Detail };

    /// <summary>The API's errors begin with the name of a request's field, which means nothing to a reader.</summary>
    private static string WithoutFieldName(RpcException error) =>
        error.GetRpcStatus()?.GetDetail<Google.Rpc.BadRequest>()?.FieldViolations.FirstOrDefault() switch
        {
            { Field: "page_token" } => "This page of the list is too old.",
            { } violation => violation.Description,
            null => error.Status.Detail,
        };
}
