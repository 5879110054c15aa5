using System.Security.Cryptography;
using System.Text;

namespace Weir.Simulator;

internal static class Dice
{
    /// <summary>Rolls the same for the same name, in every process.</summary>
    public static Random For(string name) => new(BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes(name))));

    public static T Pick<T>(this Random dice, IReadOnlyList<T> items) => items[dice.Next(items.Count)];

    public static T Pick<T>(this Random dice, IReadOnlyList<T> items, Func<T, double> weight)
    {
        var left = dice.NextDouble() * items.Sum(weight);
        return items.FirstOrDefault(item => (left -= weight(item)) <= 0, items[^1]);
    }

    /// <summary>A power law: mostly near one, now and then far more.</summary>
    public static double Pareto(this Random dice, double shape, double cap) => Math.Min(cap, Math.Pow(1 - dice.NextDouble(), -1 / shape));
}
