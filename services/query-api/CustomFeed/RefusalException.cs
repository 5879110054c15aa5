namespace Weir.QueryApi.CustomFeed;

/// <summary>An XRPC error, as the caller is told it.</summary>
internal sealed class RefusalException(int status, string error, string message) : Exception(message)
{
    public IResult Reply => Results.Json(new { error, message = Message }, statusCode: status);

    public static RefusalException Invalid(string message) => new(StatusCodes.Status400BadRequest, "InvalidRequest", message);

    public static RefusalException Unauthorized(string error, string message) => new(StatusCodes.Status401Unauthorized, error, message);
}
