namespace Weir.Shared.Atproto;

/// <summary>
/// A Bluesky server gave no usable answer. It is never an <see cref="Hosting.Outage"/>: the job that asked decides when
/// to retry.
/// </summary>
/// <param name="isRefusal">
/// True when the answer was a definite no, such as an unknown actor, and asking again is of no use.
/// </param>
public sealed class XrpcException(string message, bool isRefusal, string? error = null) : Exception(message)
{
    public bool IsRefusal { get; } = isRefusal;

    /// <summary>The reply's <c>error</c> name, if it had one.</summary>
    public string? Error { get; } = error;

    /// <summary>
    /// What is left of a pause that the host asked for, if that is why there is no answer. At most an hour.
    /// </summary>
    public TimeSpan? RetryAfter { get; init; }
}
