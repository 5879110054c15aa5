namespace Weir.Shared.Graph;

/// <summary>
/// How the age of a reaction changes what it counts for. A new one counts in full and an old one half, so freshness
/// decides between items with like support, and never outweighs twice the support.
/// </summary>
public static class Freshness
{
    /// <summary>The part of a reaction that never fades.</summary>
    public const double Floor = 0.5;

    /// <summary>The half-life of the part that does.</summary>
    public static readonly TimeSpan HalfLife = TimeSpan.FromHours(48);

    public static double Of(TimeSpan age) => Combine(lasting: 1, Fading(age));

    /// <summary>Returns what is left of the fading part after this time, from 1 down to 0.</summary>
    public static double Fading(TimeSpan age) => age <= TimeSpan.Zero ? 1 : double.Exp2(-(age / HalfLife));

    /// <summary>Returns the worth of many reactions, from their plain sum and their faded sum.</summary>
    public static double Combine(double lasting, double faded) => (Floor * lasting) + ((1 - Floor) * faded);
}
