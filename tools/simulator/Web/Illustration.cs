namespace Weir.Simulator.Web;

/// <summary>A story's picture, always the same for one title.</summary>
internal static class Illustration
{
    /// <summary>Each runs from light to dark.</summary>
    private static readonly string[][] Palettes =
    [
        ["#fdf0d5", "#f6bd60", "#e76f51", "#7a4069", "#2d2a4a"],
        ["#eef6f3", "#a8dadc", "#4f9da6", "#2a6478", "#16324f"],
        ["#f7f3e3", "#d4d98c", "#7fae6e", "#3f7d5b", "#1f4037"],
        ["#fdeee8", "#f7b7a3", "#ea5f6b", "#9b3160", "#3b1c4a"],
        ["#f1eefb", "#c3b8ee", "#8577d1", "#4f4a9e", "#22234f"],
        ["#fff6e0", "#ffd166", "#f29e4c", "#2a9d8f", "#1d3f4a"],
        ["#f4ede4", "#e0c097", "#c4774a", "#5c6e7c", "#26323d"],
    ];

    private static readonly Func<Random, string[], IEnumerable<string>>[] Motifs = [Hills, Peaks, Skyline, Tiles, Orbits];

    public static string Draw(string title)
    {
        var dice = Dice.For(title);
        var colours = dice.Pick(Palettes);
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1200 630" width="1200" height="630">
            <linearGradient id="sky" x2="0" y2="1">
            <stop stop-color="{colours[1]}"/><stop offset=".7" stop-color="{colours[0]}"/></linearGradient>
            <rect width="1200" height="630" fill="url(#sky)"/>{string.Concat(dice.Pick(Motifs)(dice, colours))}
            </svg>
            """;
    }

    private static IEnumerable<string> Hills(Random dice, string[] colours) => Layers(dice, colours, top =>
        $"V{top}C300 {top + dice.Next(-170, 120)} 700 {top + dice.Next(-120, 170)} 1200 {top + dice.Next(-70, 40)}");

    private static IEnumerable<string> Peaks(Random dice, string[] colours) => Layers(dice, colours, top =>
        string.Concat(Enumerable.Range(0, 9).Select(step =>
            $"L{step * 150} {top + (step % 2 == 0 ? dice.Next(50) : -dice.Next(30, 130))}")));

    private static IEnumerable<string> Skyline(Random dice, string[] colours) => Layers(dice, colours, top =>
        string.Concat(Enumerable.Range(0, 24).Select(_ => $"V{top + dice.Next(-90, 60)}h{dice.Next(50, 110)}")));

    private static IEnumerable<string> Layers(Random dice, string[] colours, Func<int, string> outline) => Enumerable.Range(1, 4)
        .Select(layer => $"""<path d="M0 630{outline(210 + (layer * 85))}V630z" fill="{colours[layer]}"/>""")
        .Prepend($"""<circle cx="{dice.Next(350, 850)}" cy="{dice.Next(130, 210)}" r="{dice.Next(60, 100)}" fill="#fff" opacity=".85"/>""");

    private static IEnumerable<string> Tiles(Random dice, string[] colours) => Enumerable.Range(0, 18).Select(tile =>
    {
        var ground = dice.Next(colours.Length);
        var shape = dice.Pick(["M0 0h210A210 210 0 0 1 0 210z", "M0 0h210L0 210z", "M35 105a70 70 0 1 0 140 0a70 70 0 1 0-140 0"]);
        return $"""
            <g transform="translate({(tile % 6 * 210) - 30} {tile / 6 * 210}) rotate({dice.Next(4) * 90} 105 105)">
            <rect width="210" height="210" fill="{colours[ground]}"/><path d="{shape}" fill="{colours[(ground + 2) % colours.Length]}"/></g>
            """;
    });

    private static IEnumerable<string> Orbits(Random dice, string[] colours)
    {
        var x = dice.Next(400, 800);
        return Enumerable.Range(1, 7)
            .Select(ring => $"""
                <g transform="translate({x} 315) rotate({dice.Next(360)})">
                <circle r="{70 + (ring * 70)}" fill="none" stroke="{colours[3]}" stroke-width="4"/>
                <circle cx="{70 + (ring * 70)}" r="{dice.Next(12, 32)}" fill="{colours[ring % 3]}"/></g>
                """)
            .Prepend($"""<rect width="1200" height="630" fill="{colours[4]}"/><circle cx="{x}" cy="315" r="80" fill="{colours[1]}"/>""");
    }
}
