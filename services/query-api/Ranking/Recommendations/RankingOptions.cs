using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>The settings under <c>Ranking</c>: the profiles that a request for recommendations can name.</summary>
internal sealed class RankingOptions : IValidatableObject
{
    public const string DefaultProfile = "for_you";

    /// <summary>
    /// A setting such as <c>Ranking:Profiles:for_you:InteractionBoost</c> changes a profile, or adds one.
    /// </summary>
    public Dictionary<string, RankingProfile> Profiles { get; } = new(StringComparer.OrdinalIgnoreCase)
    {
        ["following"] = new RankingProfile { Follows = 1, HalfLifeHours = 24 },
        [DefaultProfile] = new RankingProfile
        {
            Follows = 0.3,
            SocialGraph = 0.25,
            InteractionBoost = 0.2,
            SocialProofBoost = 0.15,
            HalfLifeHours = 24,
            ExcludeSeen = true,
        },
        ["related"] = new RankingProfile { Similar = 1, Nearest = 1 },
        ["saved"] = new RankingProfile { Saved = 1, ExcludeMuted = false, MaxPerCreator = 0, MaxPerDomain = 0 },
    };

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
}
