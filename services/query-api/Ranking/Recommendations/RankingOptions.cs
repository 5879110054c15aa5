using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>The settings under <c>Ranking</c>: the profiles that a request for recommendations can name.</summary>
internal sealed class RankingOptions : IValidatableObject
{
    public const string Section = "Ranking";
    public const string DefaultProfile = "for_you";

    private static readonly string[] SourceFields =
    [
        nameof(RankingProfile.Follows),
        nameof(RankingProfile.SocialGraph),
        nameof(RankingProfile.Engaged),
        nameof(RankingProfile.Similar),
        nameof(RankingProfile.Nearest),
        nameof(RankingProfile.Saved),
        nameof(RankingProfile.InteractionBoost),
        nameof(RankingProfile.SocialProofBoost),
        nameof(RankingProfile.HalfLifeHours),
    ];

    /// <summary>
    /// A setting such as <c>Ranking:Profiles:social:InteractionBoost</c> changes a profile, or adds one.
    /// </summary>
    public Dictionary<string, RankingProfile> Profiles { get; } = new(StringComparer.OrdinalIgnoreCase)
    {
        ["following"] = new RankingProfile { Follows = 1, HalfLifeHours = 24 },
        [DefaultProfile] = new RankingProfile { Taste = 1, Network = 0.4, Popular = 1, ExcludeSeen = true },
        ["popular"] = new RankingProfile { Popular = 1, ExcludeSeen = true },
        ["social"] = Social(),
        ["related"] = new RankingProfile { Similar = 1, Nearest = 1, Taste = 1, Popular = 0.2 },
        ["saved"] = new RankingProfile { Saved = 1, ExcludeMuted = false, MaxPerCreator = 0, MaxPerDomain = 0 },
    };

    /// <summary>
    /// In release 1.0, <c>for_you</c> was what <c>social</c> is now. Where the settings tune that formula, it stays
    /// so, and they keep their meaning. This must run before the settings are bound.
    /// </summary>
    public static void KeepTunedForYou(RankingOptions options, IConfiguration settings)
    {
        var tuned = settings.GetSection($"{Section}:{nameof(Profiles)}:{DefaultProfile}");
        if (SourceFields.Any(field => tuned[field] is not null))
        {
            options.Profiles[DefaultProfile] = Social();
        }
    }

    /// <summary>Checks each profile, which the validator does not do by itself for nested objects.</summary>
    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        foreach (var (name, profile) in Profiles)
        {
            List<ValidationResult> faults = [];
            Validator.TryValidateObject(profile, new ValidationContext(profile), faults, validateAllProperties: true);
            foreach (var fault in faults)
            {
                yield return new ValidationResult(fault.ErrorMessage, [$"Profiles:{name}:{fault.MemberNames.First()}"]);
            }
        }
    }

    private static RankingProfile Social() => new()
    {
        Follows = 0.3,
        SocialGraph = 0.25,
        InteractionBoost = 0.2,
        SocialProofBoost = 0.15,
        HalfLifeHours = 24,
        ExcludeSeen = true,
    };
}
