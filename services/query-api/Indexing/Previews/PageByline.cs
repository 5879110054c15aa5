using System.Globalization;
using System.Text.RegularExpressions;
using Weir.QueryApi.Indexing.Links;
using Weir.Shared.Text;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>Finds a page's author, its time of publication and its site's name, among the many tags for each.</summary>
internal static partial class PageByline
{
    private const int MaxAuthors = 3;

    private static readonly string[] AuthorTags =
        ["author", "article:author", "dc.creator", "dc.author", "sailthru.author", "parsely-author", "byl"];

    private static readonly string[] TimeTags =
    [
        "article:published_time", "datePublished", "article.published", "citation_publication_date", "dc.date",
        "dcterms.created", "date", "pubdate", "parsely-pub-date", "sailthru.date", "uploadDate",
    ];

    public static Byline Read(PageTags tags, LinkedData data)
    {
        var listed = string.Join(", ", data.Texts("author", "name").Select(AsName).OfType<string>().Take(MaxAuthors));
        string?[] authors = [listed, .. AuthorTags.Select(name => tags.Meta(name)), tags.MarkedAuthor];
        string?[] times = [data.Text("datePublished"), .. TimeTags.Select(name => tags.Meta(name)), tags.MarkedTime];
        string?[] siteNames =
        [
            tags.Meta("og:site_name"),
            data.Texts("publisher", "name").FirstOrDefault(),
            tags.Meta("application-name", "citation_journal_title", "publisher", "apple-mobile-web-app-title"),
        ];
        return new Byline(
            authors.Select(AsName).FirstOrDefault(name => name is not null),
            times.Select(AsTime).FirstOrDefault(time => time is not null),
            siteNames.Select(AsName).FirstOrDefault(name => name is not null));
    }

    /// <summary>Many sites put the address of a profile where a name belongs.</summary>
    private static string? AsName(string? text) => text is null || text.Contains("://", StringComparison.Ordinal)
        ? null
        : OutsideText.Line(LeadingBy().Replace(text, ""), Byline.MaxNameLength);

    /// <summary>
    /// A time without a zone is taken as UTC. Templates write year 1 or 1970 where they have no date.
    /// </summary>
    private static DateTimeOffset? AsTime(string? text)
    {
        const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;
        var isRead = DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, Styles, out var time)
            || DateTimeOffset.TryParseExact(text, "yyyyMMdd", CultureInfo.InvariantCulture, Styles, out time);
        var isPlausible = isRead && time.Year is > 1800 and < 2200 && time != DateTimeOffset.UnixEpoch;
        return isPlausible && Year().IsMatch(text!) ? time.ToUniversalTime().AsStored() : null;
    }

    [GeneratedRegex(@"^\s*by\s+", RegexOptions.IgnoreCase)]
    private static partial Regex LeadingBy();

    [GeneratedRegex("[0-9]{4}")]
    private static partial Regex Year();
}
