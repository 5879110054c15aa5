namespace Weir.Simulator.Web;

/// <summary>
/// Draws an SVG portrait for an account. The same name always gives the same portrait.
/// </summary>
internal static class Avatar
{
    private const string Glasses = """<circle cx="41" cy="45" r="5.5"/><circle cx="55" cy="45" r="5.5"/>""";

    private static readonly string[] SkinColours = ["#f6d7bd", "#edbf9a", "#d9a074", "#b97a50", "#8d5a3b", "#6b4229"];
    private static readonly string[] HairColours = ["#23201f", "#3d2b22", "#6a4326", "#a85a2a", "#d6ad60", "#b9bcc2"];
    private static readonly string[] HairBehind =
    [
        "",
        """<circle cx="48" cy="37" r="25"/>""",
        """<rect x="26" y="20" width="44" height="54" rx="20"/>""",
        """<circle cx="48" cy="17" r="9"/>""",
        """<rect x="26" y="21" width="44" height="39" rx="17"/>""",
    ];

    private static readonly string[] Fringes =
    [
        "M30 43c-3-29 39-29 36 0-3-9-8-11-18-11s-15 2-18 11z",
        "M30 44c-4-30 40-30 36 0-9-2-19-6-23-13-3 6-8 10-13 13z",
        "M30 40c-1-25 37-25 36 0-10-5-26-5-36 0z",
    ];

    public static string Draw(string name)
    {
        var random = SeededRandom.For(name);
        var backgroundHue = random.Next(360);
        var skin = random.Pick(SkinColours);
        var hair = random.Pick(HairColours);
        var glasses = random.Next(4) == 0 ? Glasses : "";
        var hairBehind = random.Pick(HairBehind);
        var shirtHue = (backgroundHue + random.Next(120, 240)) % 360;
        var fringe = random.Pick(Fringes);

        var neck = """<rect x="42" y="56" width="12" height="18" rx="6"/>""";
        var mouth = """<path d="M43 54q5 4 10 0"/>""";
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="8 6 80 80" width="160" height="160">
            <rect width="96" height="96" fill="hsl({backgroundHue} 60% 80%)"/><g fill="{hair}">{hairBehind}</g>
            <ellipse cx="48" cy="94" rx="32" ry="26" fill="hsl({shirtHue} 42% 40%)"/>
            <g fill="{skin}">{neck}<ellipse cx="48" cy="44" rx="17" ry="19"/></g>
            <path d="{fringe}" fill="{hair}"/>
            <g fill="#2a211d"><circle cx="41" cy="45" r="1.8"/><circle cx="55" cy="45" r="1.8"/></g>
            <g fill="none" stroke="#2a211d" stroke-width="1.4" stroke-linecap="round">{mouth}{glasses}</g>
            </svg>
            """;
    }
}
