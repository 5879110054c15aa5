using System.ComponentModel.DataAnnotations;

namespace Weir.DedupProxy.Repeats;

/// <summary>The settings under <c>Dedup</c>, which say what counts as a repeat.</summary>
internal sealed class DedupOptions
{
    private const string Policies = "It must be show_first, filter_all or show_all.";

    public bool Enabled { get; set; } = true;

    [RegularExpression(@"(?i)\s*(show[-_ ]?first|filter[-_ ]?all|show[-_ ]?all)\s*", ErrorMessage = Policies)]
    [Required(ErrorMessage = Policies)]
    public string Boosts { get; set; } = "show_first";

    /// <summary>Also hide an entry that was delivered in another timeline.</summary>
    public bool Strict { get; set; }

    /// <summary>Hide boosts of what the reader has boosted, liked or bookmarked.</summary>
    public bool HideEngaged { get; set; }

    /// <summary>Further requests to fill one page.</summary>
    [Range(0, 10)]
    public int Refills { get; set; } = 3;

    /// <summary>Refills stop when the reader has no more than this many requests left at the upstream.</summary>
    [Range(0, 100_000)]
    public int RateLimitReserve { get; set; } = 20;

    /// <summary>How long a timeline waits for PostgreSQL before it goes out unfiltered.</summary>
    [Range(0.1, 600)]
    public double StoreSeconds { get; set; } = 3;

    public DuplicateRule ToRule() =>
        new(Enum.Parse<BoostPolicy>(string.Concat(Boosts.Where(char.IsLetter)), ignoreCase: true), Strict, HideEngaged);
}
