using System.Text.Json;
using Grpc.Core;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>Refuses a request to the custom feed, with a status and an error name as XRPC defines them.</summary>
internal sealed class XrpcErrorException(int status, string error, string message) : Exception(message)
{
    public static XrpcErrorException Invalid(string message) =>
        new(StatusCodes.Status400BadRequest, "InvalidRequest", message);

    public static XrpcErrorException Unauthorized(string error, string message) =>
        new(StatusCodes.Status401Unauthorized, error, message);

    public static XrpcErrorException TooManyRequests(string message) =>
        new(StatusCodes.Status429TooManyRequests, "RateLimitExceeded", message);

    public static XrpcErrorException Unavailable(string message) =>
        new(StatusCodes.Status503ServiceUnavailable, "UpstreamFailure", message);

    /// <summary>Returns the refusal that an error amounts to, or null for a fault of Weir's own.</summary>
    public static XrpcErrorException? From(Exception cause) => cause switch
    {
        XrpcErrorException refusal => refusal,
        JsonException => Invalid("The body is not JSON."),
        BadHttpRequestException bad => new XrpcErrorException(bad.StatusCode, "InvalidRequest", bad.Message),
        RpcException { StatusCode: StatusCode.InvalidArgument } rpc => Invalid(rpc.Status.Detail),
        RpcException { StatusCode: StatusCode.ResourceExhausted } rpc => TooManyRequests(rpc.Status.Detail),
        _ when Outage.Explains(cause) => Unavailable("A part of Weir is not answering. Try again."),
        _ => null,
    };

    public IResult ToResult() => Results.Json(new { error, message = Message }, statusCode: status);
}
