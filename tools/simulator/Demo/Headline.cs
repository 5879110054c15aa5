using System.Globalization;

namespace Weir.Simulator.Demo;

/// <summary>
/// A story's title and summary. As a template, it may hold the placeholders {town} and {n}.
/// </summary>
internal sealed record Headline(string Title, string Summary)
{
    /// <summary>Replaces the placeholders with a random town and a random number.</summary>
    public Headline Fill(Random random)
    {
        var town = random.Pick(Publications.Towns);
        var number = random.Next(21, 64).ToString(CultureInfo.InvariantCulture);
        return new Headline(FillIn(Title), FillIn(Summary));

        string FillIn(string template) => template.Replace("{town}", town).Replace("{n}", number);
    }
}
