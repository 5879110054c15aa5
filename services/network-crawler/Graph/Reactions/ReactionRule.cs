using Weir.NetworkCrawler.Graph.Items;
using Weir.NetworkCrawler.Graph.Signals;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Reactions;

/// <summary>The rules for what signals make of a <see cref="Reaction"/>, in whatever order they arrive.</summary>
internal static class ReactionRule
{
    public const float Endorsement = 1;
    public const float Attention = 0.2f;
    public const float Rejection = -1;

    private const ReactionKinds Endorsing =
        ReactionKinds.Completed | ReactionKinds.Liked | ReactionKinds.Shared | ReactionKinds.Saved;

    /// <summary>Blocks and hides are edges, and make no reaction.</summary>
    public static ReactionKinds KindOf(Signal signal) => signal.Kind switch
    {
        SignalKind.View => ReactionKinds.Viewed,
        SignalKind.Completion => signal.Ratio >= 0.5 ? ReactionKinds.Completed : ReactionKinds.Viewed,
        SignalKind.Like => ReactionKinds.Liked,
        SignalKind.Share => ReactionKinds.Shared,
        SignalKind.Comment => ReactionKinds.Commented,
        SignalKind.Save => ReactionKinds.Saved,
        SignalKind.Skip => ReactionKinds.Skipped,
        SignalKind.NotInterested => ReactionKinds.NotInterested,
        _ => ReactionKinds.None,
    };

    public static float WeightOf(ReactionKinds kinds)
    {
        if (kinds.HasFlag(ReactionKinds.NotInterested))
        {
            return Rejection;
        }

        if ((kinds & Endorsing) != ReactionKinds.None)
        {
            return Endorsement;
        }

        return kinds == ReactionKinds.None || kinds.HasFlag(ReactionKinds.Skipped) ? 0 : Attention;
    }

    public static Reaction Add(Reaction? stored, Signal signal)
    {
        var reaction = stored ?? new Reaction(signal.ViewerId, signal.ItemId!.Value, signal.At);
        var kind = KindOf(signal);
        var trusted = signal.Source == ItemSource.Member ? ReactionKinds.None : kind;

        // The time is that of the latest of the strongest signals, so a view does not make an old like fresh.
        var strength = Math.Abs(WeightOf(kind)).CompareTo(Math.Abs(reaction.Weight));
        var setsTime = strength > 0 || (strength == 0 && signal.At > reaction.At);
        return WithKinds(reaction, reaction.Kinds | kind, reaction.TrustedKinds | trusted) with
        {
            At = setsTime ? signal.At : reaction.At,
            IsFromApi = reaction.IsFromApi || signal.Source != ItemSource.Bluesky,
        };
    }

    /// <summary>Returns the reaction without one kind, or null if nothing is then left of it.</summary>
    public static Reaction? Remove(Reaction stored, ReactionKinds kind) =>
        stored.Kinds == kind ? null : WithKinds(stored, stored.Kinds & ~kind, stored.TrustedKinds & ~kind);

    private static Reaction WithKinds(Reaction reaction, ReactionKinds kinds, ReactionKinds trusted) => reaction with
    {
        Kinds = kinds,
        TrustedKinds = trusted,
        Weight = WeightOf(kinds),
        TrustedWeight = WeightOf(trusted),
    };
}
