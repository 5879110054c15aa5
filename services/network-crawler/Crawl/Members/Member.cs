using System.ComponentModel.DataAnnotations.Schema;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Members;

/// <summary>An account that Weir keeps a network for, with the state of that network.</summary>
internal sealed class Member
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public AccountId Id { get; init; }

    public required string Did { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>The first crawl, or a refresh that was asked for, has not finished.</summary>
    public bool IsCrawling { get; set; }

    /// <summary>A list that the network is made from has changed since it was derived.</summary>
    public bool IsStale { get; set; }

    /// <summary>
    /// Paces derivation, so that a large network under a steady crawl does not take the whole processor.
    /// </summary>
    public DateTimeOffset DeriveAfter { get; set; }

    public int SecondDegree { get; set; }

    public int CutByCap { get; set; }

    public DateTimeOffset BlocksDueAt { get; set; }

    /// <summary>Whether the PDS has been asked for the member's blocks, whatever it answered.</summary>
    public bool BlocksTried { get; set; }
}
