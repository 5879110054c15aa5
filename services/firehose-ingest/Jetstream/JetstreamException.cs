namespace Weir.FirehoseIngest.Jetstream;

/// <summary>A Jetstream host refused a connection, or the connection cannot continue.</summary>
internal sealed class JetstreamException(string message, string? errorName = null) : Exception(message)
{
    /// <summary>
    /// Jetstream's own name for the cause, if it gave one. See <see cref="JetstreamErrors"/>.
    /// </summary>
    public string? ErrorName => errorName;
}
