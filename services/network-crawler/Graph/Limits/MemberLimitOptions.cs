using System.ComponentModel.DataAnnotations;

namespace Weir.NetworkCrawler.Graph.Limits;

/// <summary>Caps what one member's token can store in the graph and set in motion. The admin key has no caps.</summary>
internal sealed class MemberLimitOptions
{
    public const string Section = "MemberLimits";

    /// <summary>Explicit edges written through the API, apart from blocks.</summary>
    [Range(1, int.MaxValue)]
    public int Edges { get; set; } = 100_000;

    /// <summary>Blocks have an allowance of their own, so that a member at any other cap can still block.</summary>
    [Range(1, int.MaxValue)]
    public int Blocks { get; set; } = 100_000;

    /// <summary>The bytes of names and metadata in a member's edges. Blocks may take as much again.</summary>
    [Range(1, int.MaxValue)]
    public int EdgeBytes { get; set; } = 32_000_000;

    /// <summary>Muted phrases and domains together. Each of them is matched in every query.</summary>
    [Range(1, int.MaxValue)]
    public int MutedPhrasesAndDomains { get; set; } = 1000;

    /// <summary>New follows and subscriptions, which start crawls and backfills. An unfollow gives none back.</summary>
    [Range(1, int.MaxValue)]
    public int FollowsPerDay { get; set; } = 2000;

    [Range(1, int.MaxValue)]
    public int SignalsPerDay { get; set; } = 50_000;

    /// <summary>The bytes of the item and creator names in a day's signals.</summary>
    [Range(1, int.MaxValue)]
    public int SignalBytesPerDay { get; set; } = 10_000_000;

    [Range(1, int.MaxValue)]
    public int RefreshesPerDay { get; set; } = 24;
}
