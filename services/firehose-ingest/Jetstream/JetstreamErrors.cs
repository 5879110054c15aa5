namespace Weir.FirehoseIngest.Jetstream;

/// <summary>The names of the Jetstream v2 errors and notices that Weir acts on.</summary>
internal static class JetstreamErrors
{
    /// <summary>The host refuses a sequence number that it no longer has.</summary>
    public const string CursorTooOld = "CursorTooOld";

    /// <summary>The cursor is ahead of the host's latest event.</summary>
    public const string FutureCursor = "FutureCursor";

    /// <summary>
    /// The host cannot replay from the cursor, and starts at its oldest event instead.
    /// </summary>
    public const string OutdatedCursor = "OutdatedCursor";

    /// <summary>The host no longer uses the dictionary that the client asked for.</summary>
    public const string UnknownZstdDictionary = "UnknownZstdDictionary";
}
