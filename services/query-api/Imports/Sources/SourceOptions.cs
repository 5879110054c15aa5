using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>The settings under <c>Sources</c>.</summary>
internal sealed class SourceOptions
{
    [Range(0, 1000)]
    public int MaxForMember { get; set; } = 20;

    /// <summary>How many of a list's accounts are read, whether it is a source or muted.</summary>
    [Range(1, 100_000)]
    public int MaxAccounts { get; set; } = 10_000;

    /// <summary>The part of <c>Bluesky:RequestsPerSecond</c> that reading lists and feeds may use.</summary>
    [Range(0.01, 1)]
    public double BudgetShare { get; set; } = 0.2;

    [Range(typeof(TimeSpan), "00:00:00.1", "1.00:00:00")]
    public TimeSpan FeedInterval { get; set; } = TimeSpan.FromMinutes(5);

    /// <summary>How often a list is read whole, to mend what the stream has missed.</summary>
    [Range(typeof(TimeSpan), "00:00:00.1", "30.00:00:00")]
    public TimeSpan ListInterval { get; set; } = TimeSpan.FromHours(12);
}
