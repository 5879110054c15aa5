namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>
/// A share as it is held in memory, in 16 bytes. It holds no reference, so the garbage collector never has to read a
/// million of them.
/// </summary>
/// <param name="Ticks">When it was shared.</param>
/// <param name="LinkSlot">A position in <see cref="ShareTable.LinkIds"/>.</param>
/// <param name="TraitsSlot">A position in <see cref="ShareTable.Traits"/>.</param>
internal readonly record struct IndexedShare(long Ticks, int LinkSlot, int TraitsSlot);
