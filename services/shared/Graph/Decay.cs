using Weir.V1;

namespace Weir.Shared.Graph;

/// <summary>
/// How the weight of an implicit edge fades: it halves with each half-life that passes without a signal.
/// </summary>
public static class Decay
{
    public const int InteractionHalfLifeDays = 30;
    public const int AffinityHalfLifeDays = 7;

    public static TimeSpan HalfLife(RelationshipKind kind) =>
        TimeSpan.FromDays(kind == RelationshipKind.EngagementAffinity ? AffinityHalfLifeDays : InteractionHalfLifeDays);

    /// <summary>The weight after <paramref name="elapsed"/>. Time never runs backwards, so it never grows.</summary>
    public static double After(double weight, TimeSpan elapsed, RelationshipKind kind) =>
        elapsed <= TimeSpan.Zero ? weight : weight * double.Exp2(-(elapsed / HalfLife(kind)));
}
