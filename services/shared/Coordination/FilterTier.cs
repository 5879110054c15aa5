namespace Weir.Shared.Coordination;

/// <summary>How much of an account's activity firehose-ingest takes in.</summary>
public enum FilterTier
{
    /// <summary>Not in the filter.</summary>
    None,

    /// <summary>In some member's second degree. Its posts count as shares.</summary>
    Outer,

    /// <summary>
    /// A member, or followed by someone. Its posts go to feeds too, and its follows, blocks and likes are read.
    /// </summary>
    Inner,
}
