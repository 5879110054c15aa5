using System.Security.Cryptography;
using System.Text;

namespace Weir.Simulator;

/// <summary>
/// Makes random choices that are the same in every run. A change to the order of the choices
/// changes the demo's accounts and posts, so an existing demo folder would no longer match.
/// </summary>
internal static class SeededRandom
{
    /// <summary>
    /// Returns a generator that gives the same numbers for the same name, in every process.
    /// </summary>
    public static Random For(string name) => new(BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes(name))));

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>Picks an item with a chance that is proportional to its weight.</summary>
    public static T Pick<T>(this Random random, IReadOnlyList<T> items, Func<T, double> weight)
    {
        var remaining = random.NextDouble() * items.Sum(weight);
        foreach (var item in items)
        {
            remaining -= weight(item);
            if (remaining <= 0)
            {
                return item;
            }
        }

        // Rounding can leave a tiny remainder.
        return items[^1];
    }

    /// <summary>
    /// Draws from a power law. Most values are near one, and a few are far larger.
    /// </summary>
    public static double Pareto(this Random random, double shape, double max) =>
        Math.Min(max, Math.Pow(1 - random.NextDouble(), -1 / shape));
}
