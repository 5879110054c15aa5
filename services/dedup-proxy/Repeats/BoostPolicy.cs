namespace Weir.DedupProxy.Repeats;

/// <summary>How many entries of one post a reader is sent.</summary>
internal enum BoostPolicy
{
    /// <summary>The original, and one boost.</summary>
    ShowFirst,

    /// <summary>Whichever entry comes first, and no other.</summary>
    FilterAll,

    /// <summary>Every boost, and the original once.</summary>
    ShowAll,
}
