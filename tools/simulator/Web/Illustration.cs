namespace Weir.Simulator.Web;

/// <summary>
/// Draws an SVG picture for a story. The same title always gives the same picture.
/// </summary>
internal static class Illustration
{
    /// <summary>Each palette runs from light to dark.</summary>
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

    private static readonly string[] TileShapes =
    [
        "M0 0h210A210 210 0 0 1 0 210z",
        "M0 0h210L0 210z",
        "M35 105a70 70 0 1 0 140 0a70 70 0 1 0-140 0",
    ];

    private static readonly Func<Random, string[], string>[] Motifs = [Hills, Peaks, Skyline, Tiles, Orbits];

    public static string Draw(string title)
    {
        var random = SeededRandom.For(title);
        var colours = random.Pick(Palettes);
        var drawMotif = random.Pick(Motifs);
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1200 630" width="1200" height="630">
            <linearGradient id="sky" x2="0" y2="1">
            <stop stop-color="{colours[1]}"/><stop offset=".7" stop-color="{colours[0]}"/></linearGradient>
            <rect width="1200" height="630" fill="url(#sky)"/>{drawMotif(random, colours)}
            </svg>
            """;
    }

    private static string Hills(Random random, string[] colours) => Landscape(random, colours, HillOutline);

    private static string Peaks(Random random, string[] colours) => Landscape(random, colours, PeakOutline);

    private static string Skyline(Random random, string[] colours) => Landscape(random, colours, RoofOutline);

    /// <summary>
    /// Draws a sun behind four layers, each of them lower and darker than the one before.
    /// </summary>
    /// <param name="outline">Returns the SVG path of a layer's upper edge, near a given height.</param>
    private static string Landscape(Random random, string[] colours, Func<Random, int, string> outline)
    {
        var sunX = random.Next(350, 850);
        var sunY = random.Next(130, 210);
        var sunRadius = random.Next(60, 100);
        var svg = $"""<circle cx="{sunX}" cy="{sunY}" r="{sunRadius}" fill="#fff" opacity=".85"/>""";
        for (var layer = 1; layer <= 4; layer++)
        {
            var top = 210 + (layer * 85);
            svg += $"""<path d="M0 630{outline(random, top)}V630z" fill="{colours[layer]}"/>""";
        }

        return svg;
    }

    private static string HillOutline(Random random, int top)
    {
        var left = top + random.Next(-170, 120);
        var right = top + random.Next(-120, 170);
        var end = top + random.Next(-70, 40);
        return $"V{top}C300 {left} 700 {right} 1200 {end}";
    }

    private static string PeakOutline(Random random, int top)
    {
        var path = "";
        for (var point = 0; point < 9; point++)
        {
            var isValley = point % 2 == 0;
            var y = isValley ? top + random.Next(50) : top - random.Next(30, 130);
            path += $"L{point * 150} {y}";
        }

        return path;
    }

    private static string RoofOutline(Random random, int top)
    {
        var path = "";
        for (var building = 0; building < 24; building++)
        {
            var roof = top + random.Next(-90, 60);
            var width = random.Next(50, 110);
            path += $"V{roof}h{width}";
        }

        return path;
    }

    private static string Tiles(Random random, string[] colours)
    {
        const int Columns = 6;
        const int Rows = 3;
        var svg = "";
        for (var tile = 0; tile < Columns * Rows; tile++)
        {
            var x = (tile % Columns * 210) - 30;
            var y = tile / Columns * 210;
            var colourIndex = random.Next(colours.Length);
            var background = colours[colourIndex];
            var foreground = colours[(colourIndex + 2) % colours.Length];
            var shape = random.Pick(TileShapes);
            var angle = random.Next(4) * 90;
            svg += $"""
                <g transform="translate({x} {y}) rotate({angle} 105 105)">
                <rect width="210" height="210" fill="{background}"/><path d="{shape}" fill="{foreground}"/></g>
                """;
        }

        return svg;
    }

    private static string Orbits(Random random, string[] colours)
    {
        var x = random.Next(400, 800);
        var svg = $"""<rect width="1200" height="630" fill="{colours[4]}"/>"""
            + $"""<circle cx="{x}" cy="315" r="80" fill="{colours[1]}"/>""";
        for (var ring = 1; ring <= 7; ring++)
        {
            var radius = 70 + (ring * 70);
            svg += $"""
                <g transform="translate({x} 315) rotate({random.Next(360)})">
                <circle r="{radius}" fill="none" stroke="{colours[3]}" stroke-width="4"/>
                <circle cx="{radius}" r="{random.Next(12, 32)}" fill="{colours[ring % 3]}"/></g>
                """;
        }

        return svg;
    }
}
