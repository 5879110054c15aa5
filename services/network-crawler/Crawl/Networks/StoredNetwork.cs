using System.ComponentModel.DataAnnotations.Schema;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>
/// A member's second degree in one row, as it was last derived whole. What has changed since is in
/// <see cref="NetworkAdjustment"/>s, and <see cref="NetworkPacking"/> puts the two together.
/// </summary>
[PrimaryKey(nameof(MemberId))]
internal sealed class StoredNetwork
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public AccountId MemberId { get; init; }

    /// <summary>The values of the accounts' ids, in rising order. Beyond the cap there is a reserve.</summary>
    public required long[] Accounts { get; init; }

    public required int[] SourceCounts { get; init; }

    /// <summary>A serialised <c>ViewerNetwork</c> that has only its sources and paths.</summary>
    public required byte[] Paths { get; init; }

    /// <summary>The setting that it was derived with. It is 0 for one from release 1.0, which has no paths.</summary>
    public int MinSources { get; init; }

    public int Cap { get; init; }

    /// <summary>An account with fewer sources than this cannot come under the cap before the next derivation.</summary>
    public int Threshold { get; init; }

    /// <summary>How many accounts had enough sources, and no place even in the reserve.</summary>
    public int Unstored { get; init; }

    public DateTimeOffset DerivedAt { get; init; }

    /// <summary>It changes with each derivation and each adjustment.</summary>
    public long Version { get; init; }
}
