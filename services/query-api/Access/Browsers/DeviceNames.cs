namespace Weir.QueryApi.Access.Browsers;

/// <summary>Names a browser from its User-Agent, well enough for a member to tell their own devices apart.</summary>
internal static class DeviceNames
{
    // Browsers name their ancestors too, so the more particular marks come first.
    private static readonly (string Mark, string Name)[] Browsers =
    [
        ("Edg", "Edge"), ("OPR/", "Opera"), ("SamsungBrowser", "Samsung Internet"), ("Firefox", "Firefox"),
        ("FxiOS", "Firefox"), ("Chrom", "Chrome"), ("CriOS", "Chrome"), ("Safari", "Safari"),
    ];

    private static readonly (string Mark, string Name)[] Systems =
    [
        ("iPhone", "iPhone"), ("iPad", "iPad"), ("Android", "Android"), ("CrOS", "ChromeOS"), ("Windows", "Windows"),
        ("Macintosh", "Mac"), ("Linux", "Linux"),
    ];

    public static string Of(string userAgent)
    {
        var browser = Find(Browsers) ?? "A browser";
        return Find(Systems) is { } system ? $"{browser} on {system}" : browser;

        string? Find((string Mark, string Name)[] known) =>
            known.FirstOrDefault(entry => userAgent.Contains(entry.Mark, StringComparison.Ordinal)).Name;
    }
}
