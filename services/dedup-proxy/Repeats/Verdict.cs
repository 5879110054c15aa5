namespace Weir.DedupProxy.Repeats;

/// <summary>What becomes of an entry.</summary>
internal enum Verdict
{
    Delivered,

    Hidden,

    /// <summary>It is a repeat, and is sent this once because the page would otherwise be short.</summary>
    Filler,
}
