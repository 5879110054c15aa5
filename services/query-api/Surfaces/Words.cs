using System.Text;
using Google.Protobuf.WellKnownTypes;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Surfaces;

/// <summary>How counts, ages and names are put to a reader, on the pages, in feeds and in mail.</summary>
internal static class Words
{
    /// <summary>Returns, for example, "1 share" or "1,200 shares".</summary>
    public static string Count(int count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Returns, for example, "12 shares: 3 from your follows, 9 from your extended network".</summary>
    public static string Shares(Link link)
    {
        (int Count, string Source)[] groups =
        [
            (link.FirstDegreeShares, "your follows"),
            (link.SecondDegreeShares, "your extended network"),
            (link.Shares - link.FirstDegreeShares - link.SecondDegreeShares, "elsewhere"),
        ];
        var total = Count(link.Shares, "share");
        var sources = groups.Where(group => group.Count > 0).Select(group => $"{group.Count:N0} from {group.Source}");
        return link.Shares == 0 ? total : $"{total}: {string.Join(", ", sources)}";
    }

    /// <summary>Returns, for example, "Shared by Ada, Bao and 3 more".</summary>
    public static string SharedBy(Link link)
    {
        var names = link.Sharers.Take(link.Shares == 3 ? 3 : 2).Select(sharer => Name(ProfileOf(sharer))).ToList();
        if (link.Shares > names.Count)
        {
            names.Add($"{link.Shares - names.Count:N0} more");
        }

        return names.Count > 1
            ? $"Shared by {string.Join(", ", names[..^1])} and {names[^1]}"
            : $"Shared by {string.Concat(names)}";
    }

    public static string Kind(SourceKind kind) => kind switch
    {
        SourceKind.StarterPack => "Starter pack",
        SourceKind.Feed => "Feed",
        _ => "List",
    };

    public static string Comment(LinkPost comment) => Shorten(comment.Text, maxLength: 300);

    public static string Shorten(string text, int maxLength) =>
        text.Length <= maxLength ? text : $"{OutsideText.Clean(text, maxLength - 1).TrimEnd()}…";

    /// <summary>Returns the link's title without its site's name, or else its URL without the scheme.</summary>
    public static string Title(Link link) => link.Title != ""
        ? Indexing.Links.Title.WithoutSiteName(link.Title, link.SiteName)
        : link.Url.Split("//", 2)[^1].TrimEnd('/');

    /// <summary>Returns the name that the link's page gives its site, or else its host.</summary>
    public static string Site(Link link) => link.SiteName != "" ? link.SiteName : link.Site;

    public static string Age(Timestamp time, DateTimeOffset now)
    {
        var age = now - time.ToDateTimeOffset();
        return age switch
        {
            { TotalMinutes: < 1 } => "just now",
            { TotalHours: < 1 } => $"{age.Minutes} min ago",
            { TotalDays: < 2 } => $"{(int)age.TotalHours} h ago",
            _ => $"{age.Days} days ago",
        };
    }

    public static string Handle(Profile profile) => profile.Handle != "" ? $"@{profile.Handle}" : profile.Did;

    public static string Name(Profile profile) => profile.DisplayName != "" ? profile.DisplayName : Handle(profile);

    /// <summary>Returns the letter that stands in for a missing image.</summary>
    public static string Initial(string name) => name.EnumerateRunes()
        .Where(Rune.IsLetterOrDigit)
        .Select(rune => rune.ToString().ToUpperInvariant())
        .FirstOrDefault("·");

    public static Profile ProfileOf(Sharer sharer) => new()
    {
        Did = sharer.Did,
        Handle = sharer.Handle,
        DisplayName = sharer.DisplayName,
        AvatarUrl = sharer.AvatarUrl,
    };
}
