using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>The settings under <c>Shares</c>.</summary>
internal sealed class ShareMemoryOptions
{
    /// <summary>The most shares that a replica holds. Beyond that, the oldest no longer rank.</summary>
    [Range(100, 100_000_000)]
    public int MaxInMemory { get; set; } = 2_000_000;
}
