using Google.Protobuf.WellKnownTypes;
using Weir.V1;

namespace Weir.QueryApi.Web;

/// <summary>How counts, ages and names are put to a reader.</summary>
internal static class Words
{
    public static string Count(int count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>Such as "12 shares: 3 from your follows, 9 from your extended network".</summary>
    public static string Shares(Link link)
    {
        (int Count, string From)[] parts =
        [
            (link.FirstDegreeShares, "your follows"),
            (link.SecondDegreeShares, "your extended network"),
            (link.Shares - link.FirstDegreeShares - link.SecondDegreeShares, "elsewhere"),
        ];
        var sources = string.Join(", ", parts.Where(part => part.Count > 0).Select(part => $"{part.Count:N0} from {part.From}"));
        return $"{Count(link.Shares, "share")}: {sources}".TrimEnd(' ', ':');
    }

    public static string Title(Link link) =>
        link.Title != "" ? link.Title : link.Url[(link.Url.IndexOf("//", StringComparison.Ordinal) + 2)..].TrimEnd('/');

    public static string Age(Timestamp time, DateTimeOffset now) => (now - time.ToDateTimeOffset()) switch
    {
        { TotalMinutes: < 1 } => "just now",
        { TotalHours: < 1 } age => $"{age.Minutes} min ago",
        { TotalDays: < 2 } age => $"{(int)age.TotalHours} h ago",
        var age => $"{age.Days} days ago",
    };

    public static string Handle(Profile profile) => profile.Handle != "" ? $"@{profile.Handle}" : profile.Did;

    public static string Name(Profile profile) => profile.DisplayName != "" ? profile.DisplayName : Handle(profile);

    /// <summary>The letter that stands in for a missing image.</summary>
    public static string Initial(string name) =>
        name.EnumerateRunes()
            .Where(System.Text.Rune.IsLetterOrDigit)
            .Select(rune => $"{rune}".ToUpperInvariant())
            .FirstOrDefault("·");

    public static Profile ProfileOf(Sharer sharer) =>
        new() { Did = sharer.Did, Handle = sharer.Handle, DisplayName = sharer.DisplayName, AvatarUrl = sharer.AvatarUrl };
}
