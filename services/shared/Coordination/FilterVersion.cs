namespace Weir.Shared.Coordination;

/// <summary>Identifies one state of the DID filter.</summary>
/// <param name="Epoch">Changes whenever the filter is written anew.</param>
/// <param name="Step">Counts the changes within an epoch.</param>
public readonly record struct FilterVersion(long Epoch, long Step);
