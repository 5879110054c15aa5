using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>The settings under <c>Viewers</c>.</summary>
internal sealed class ViewerOptions
{
    /// <summary>The memory budget of each cache: edges, weights, networks, and each kind of neighbourhood.</summary>
    [Range(1, 100_000)]
    public int CacheMegabytes { get; set; } = 32;
}
