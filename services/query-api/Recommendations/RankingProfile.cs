using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Recommendations;

/// <summary>
/// A way of ranking. An item's score is the best that its sources give it, times its freshness, plus the boosts. A source with a
/// weight of 0 is not asked. Blocked and hidden items are always left out.
/// </summary>
internal sealed class RankingProfile
{
    /// <summary>Items that the viewer's follows made or added.</summary>
    [Range(0.0, 100)]
    public double Follows { get; set; }

    /// <summary>Items that accounts within two follows made or engaged with.</summary>
    [Range(0.0, 100)]
    public double SocialGraph { get; set; }

    /// <summary>Items that those accounts engaged with, times their social proof.</summary>
    [Range(0.0, 100)]
    public double Engaged { get; set; }

    /// <summary>The 100 items most similar to the anchor by engagement, times their similarity.</summary>
    [Range(0.0, 100)]
    public double Similar { get; set; }

    /// <summary>The 200 items nearest to the anchor by embedding, times their cosine.</summary>
    [Range(0.0, 100)]
    public double Nearest { get; set; }

    [Range(0.0, 100)]
    public double Saved { get; set; }

    /// <summary>Times the viewer's interaction weight with the creator.</summary>
    [Range(0.0, 100)]
    public double InteractionBoost { get; set; }

    [Range(0.0, 100)]
    public double SocialProofBoost { get; set; }

    /// <summary>Freshness halves in this time. 0 leaves age out of the score.</summary>
    [Range(0.0, 100_000)]
    public double HalfLifeHours { get; set; }

    /// <summary>Muted accounts, domains and phrases.</summary>
    public bool ExcludeMuted { get; set; } = true;

    public bool ExcludeSeen { get; set; }

    /// <summary>The most items from one creator in each 20, while there are others to show. 0 for no cap.</summary>
    [Range(0, 100)]
    public int MaxPerCreator { get; set; } = 3;

    [Range(0, 100)]
    public int MaxPerDomain { get; set; } = 3;

    public bool NeedsAnchor => Similar > 0 || Nearest > 0;

    public bool NeedsSocialProof => SocialGraph > 0 || Engaged > 0 || SocialProofBoost > 0;
}

internal sealed class RankingOptions : IValidatableObject
{
    public const string DefaultProfile = "for_you";

    /// <summary>By name. A setting such as <c>Ranking:Profiles:for_you:InteractionBoost</c> changes one, or adds one.</summary>
    public Dictionary<string, RankingProfile> Profiles { get; } = new(StringComparer.OrdinalIgnoreCase)
    {
        ["following"] = new() { Follows = 1, HalfLifeHours = 24 },
        [DefaultProfile] = new()
        {
            Follows = 0.3,
            SocialGraph = 0.25,
            InteractionBoost = 0.2,
            SocialProofBoost = 0.15,
            HalfLifeHours = 24,
            ExcludeSeen = true,
        },
        ["related"] = new() { Similar = 1, Nearest = 1 },
        ["saved"] = new() { Saved = 1, ExcludeMuted = false, MaxPerCreator = 0, MaxPerDomain = 0 },
    };

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => Profiles.SelectMany(profile =>
    {
        List<ValidationResult> faults = [];
        Validator.TryValidateObject(profile.Value, new ValidationContext(profile.Value), faults, validateAllProperties: true);
        return faults.Select(fault => new ValidationResult(fault.ErrorMessage, [$"Profiles:{profile.Key}:{fault.MemberNames.First()}"]));
    });
}
