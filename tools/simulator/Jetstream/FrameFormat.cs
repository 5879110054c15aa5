namespace Weir.Simulator.Jetstream;

/// <summary>
/// All that decides the bytes of a frame. Subscribers with equal formats can be sent the same
/// bytes.
/// </summary>
/// <param name="DictionaryId">The zstd dictionary, or null if frames are not compressed.</param>
internal sealed record FrameFormat(Wire Wire, int? DictionaryId, long SeqOffset);
