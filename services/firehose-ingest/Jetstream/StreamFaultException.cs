namespace Weir.FirehoseIngest.Jetstream;

/// <summary>A connection was refused or cannot go on.</summary>
/// <param name="error">Jetstream's name for the cause, where it gave one.</param>
internal sealed class StreamFaultException(string message, string? error = null) : Exception(message)
{
    public const string CursorTooOld = nameof(CursorTooOld);
    public const string FutureCursor = nameof(FutureCursor);
    public const string OutdatedCursor = nameof(OutdatedCursor);
    public const string UnknownZstdDictionary = nameof(UnknownZstdDictionary);

    public string? Error => error;
}
