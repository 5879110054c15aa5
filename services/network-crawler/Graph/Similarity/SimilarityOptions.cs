using System.ComponentModel.DataAnnotations;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>The settings in the <c>Similarity</c> section.</summary>
internal sealed class SimilarityOptions
{
    /// <summary>An item with fewer engagers gets no similar items of its own.</summary>
    [Range(1, 1_000_000)]
    public int MinEngagers { get; set; } = 50;

    [Range(1, 1_000_000)]
    public int MinCommonEngagers { get; set; } = 5;

    /// <summary>Only scores over this are kept.</summary>
    [Range(0.0, 1.0)]
    public double MinScore { get; set; } = 0.05;

    [Range(1, 1000)]
    public int ItemsKept { get; set; } = 50;

    [Range(1, 1000)]
    public int CreatorsKept { get; set; } = 20;
}
