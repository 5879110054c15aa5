using Weir.QueryApi.Indexing.Links;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>What the reader's order needs to know of a link itself, as it is held in memory.</summary>
/// <param name="HeadlineKey">Links with one key may be one story. It is 0 for a link that can be part of none.</param>
/// <param name="SiteKey">A hash of its site.</param>
internal readonly record struct IndexedLink(long HeadlineKey, int SiteKey, LinkKind Kind);
