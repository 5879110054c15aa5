using Weir.NetworkCrawler.Graph.Edges;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>The rules for what each kind of signal does to the two implicit edges.</summary>
internal static class SignalRule
{
    /// <summary>The interaction weight that a new follow starts with.</summary>
    public const double FollowWeight = 0.1;

    /// <summary>Returns what the signal adds to each edge. Null leaves that edge alone.</summary>
    public static (double? Interaction, double? Affinity) Deltas(SignalKind kind, double ratio) => kind switch
    {
        SignalKind.View => (0.01, 0.10),
        SignalKind.Completion => (0.03 * ratio, 0.30 * ratio),
        SignalKind.Like => (0.05, 0.25),
        SignalKind.Share => (0.07, 0.20),
        SignalKind.Comment => (0.04, null),
        SignalKind.Save => (0.03, 0.15),
        SignalKind.Skip => (-0.02, -0.15),
        SignalKind.Hide => (-0.10, double.NegativeInfinity),
        SignalKind.NotInterested => (-0.08, null),
        _ => (null, null),
    };

    /// <summary>
    /// Decays the weight to the signal's time, adds the delta and clamps. A late signal is itself decayed to the
    /// weight's time, so the order of arrival makes no difference unless a clamp is hit.
    /// </summary>
    public static TimedWeight Apply(TimedWeight? old, double delta, DateTimeOffset at, RelationshipKind kind)
    {
        var (weight, since) = old ?? new TimedWeight(0, at);
        var decayedWeight = Decay.After(weight, at - since, kind);
        var decayedDelta = double.IsFinite(delta) ? Decay.After(delta, since - at, kind) : delta;
        return new TimedWeight(Math.Clamp(decayedWeight + decayedDelta, 0, 1), at > since ? at : since);
    }

    /// <summary>Returns the hide or the block that the signal makes, if any.</summary>
    public static EdgeWrite? ExclusionBy(Signal signal)
    {
        if (signal is { Kind: SignalKind.Hide, Item: not null })
        {
            return new EdgeWrite(new EdgeKey(RelationshipKind.Hidden, signal.Viewer, signal.Item), signal.At);
        }

        var target = signal.Creator ?? signal.Item;
        if (signal.Kind == SignalKind.Block && target is not null && target != signal.Viewer)
        {
            return new EdgeWrite(new EdgeKey(RelationshipKind.Blocked, signal.Viewer, target), signal.At);
        }

        return null;
    }

    public static IEnumerable<WeightChange> ChangesBy(Signal signal)
    {
        var deltas = Deltas(signal.Kind, signal.Ratio);
        AccountId? creator = signal.Creator is null ? null : AccountId.Of(signal.Creator);
        if (deltas.Interaction is { } interaction && creator is not null && creator != signal.ViewerId)
        {
            var edge = new EdgeId(signal.ViewerId, RelationshipKind.InteractionWeight, creator.Value);
            yield return new WeightChange(signal, edge, signal.Creator!, ItemCreator: null, interaction);
        }

        if (deltas.Affinity is { } affinity && signal.ItemId is { } item)
        {
            var edge = new EdgeId(signal.ViewerId, RelationshipKind.EngagementAffinity, item);
            yield return new WeightChange(signal, edge, signal.Item!, creator, affinity);
        }
    }
}
