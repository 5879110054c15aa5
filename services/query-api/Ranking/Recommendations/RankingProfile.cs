using System.ComponentModel.DataAnnotations;
using Weir.QueryApi.Ranking.Recommendations.Voting;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>
/// One way of ranking recommendations. It ranks by sources, with <see cref="SourceScore"/>, or by votes, with
/// <see cref="VoteScore"/>. If it has weights of both kinds, the votes fill up the list after the sources. A source or
/// a group of voters with a weight of 0 is not asked.
/// </summary>
internal sealed class RankingProfile
{
    /// <summary>The votes of the accounts that like what the viewer likes, or that like the anchor.</summary>
    [Range(0.0, 100)]
    public double Taste { get; set; }

    /// <summary>The votes of the viewer's follows, and of the accounts that they follow.</summary>
    [Range(0.0, 100)]
    public double Network { get; set; }

    /// <summary>Everybody's votes. With any weight here, the newest items fill up a short list.</summary>
    [Range(0.0, 100)]
    public double Popular { get; set; }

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

    /// <summary>Items that the viewer saved.</summary>
    [Range(0.0, 100)]
    public double Saved { get; set; }

    /// <summary>Multiplied by the viewer's interaction weight with the creator, and added.</summary>
    [Range(0.0, 100)]
    public double InteractionBoost { get; set; }

    /// <summary>Multiplied by the item's social proof, and added.</summary>
    [Range(0.0, 100)]
    public double SocialProofBoost { get; set; }

    /// <summary>A source's weight halves in this time. 0 leaves age out of the score.</summary>
    [Range(0.0, 100_000)]
    public double HalfLifeHours { get; set; }

    /// <summary>
    /// Whether muted accounts, domains and phrases are left out. Blocked and hidden items always are.
    /// </summary>
    public bool ExcludeMuted { get; set; } = true;

    public bool ExcludeSeen { get; set; }

    /// <summary>The most items from one creator in each 20, while there are others to show. 0 means no cap.</summary>
    [Range(0, 100)]
    public int MaxPerCreator { get; set; } = 3;

    /// <summary>The same cap for one site.</summary>
    [Range(0, 100)]
    public int MaxPerDomain { get; set; } = 3;

    /// <summary>Whether a request must name an item, the anchor, that the results are to resemble.</summary>
    public bool NeedsAnchor => Similar > 0 || Nearest > 0;

    public bool NeedsViewer => !NeedsAnchor && (HasSources || Taste > 0 || Network > 0);

    public bool HasSources => Follows + SocialGraph + Engaged + Similar + Nearest + Saved > 0;

    public bool HasVotes => Taste + Network + Popular > 0;

    /// <summary>Whether it looks for new things, and so leaves out what the viewer made or liked.</summary>
    public bool Discovers => HasVotes || SocialGraph > 0;

    public bool NeedsSocialProof => SocialGraph > 0 || Engaged > 0 || SocialProofBoost > 0;

    public Surface Surface => ExcludeMuted ? Surface.Ranking : Surface.Ranking.Without(Exclusions.Mutes);
}
