using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;

namespace Weir.Shared.Links;

/// <summary>What is known about the URLs of one site. Every list is written with spaces between its entries.</summary>
/// <param name="Domains">The rule holds on these and on their subdomains.</param>
internal sealed record SiteRule(string Domains)
{
    /// <summary>Parameters that say how a reader arrived.</summary>
    public string Tags { get; init; } = "";

    /// <summary>Parameters that let a reader past the paywall.</summary>
    public string GiftCodes { get; init; } = "";

    /// <summary>Parameters that choose the page, even where two pages have one title.</summary>
    public string Selectors { get; init; } = "";

    /// <summary>The host that serves the same pages as all of <see cref="Domains"/>.</summary>
    public string? MainHost { get; init; }

    /// <summary>The site only forwards a reader to the URL in a parameter.</summary>
    public Wrapper? Wrapper { get; init; }

    /// <summary>The site shows a copy of the page whose URL is the group <c>url</c> of the path and query.</summary>
    public Lazy<Regex>? Copy { get; init; }

    public Rewrite? Rewrite { get; init; }

    /// <summary>The part of a path in which the site ignores case.</summary>
    public Lazy<Regex>? Caseless { get; init; }

    /// <summary>The paths of the site's profile pages.</summary>
    public Lazy<Regex>? Profile { get; init; }

    /// <summary>
    /// Makes a pattern that takes linear time, whatever URL a stranger wrote. Such a pattern holds some 300 kB, so it
    /// is compiled only when a link to its site is met.
    /// </summary>
    public static Lazy<Regex> Pattern([StringSyntax(StringSyntaxAttribute.Regex)] string pattern) => new(() =>
        new Regex(pattern, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.NonBacktracking));
}

/// <param name="Path">The path that forwards.</param>
/// <param name="Parameters">The names under which it takes the target.</param>
internal sealed record Wrapper(string Path, string Parameters);

/// <summary>A path that matches <paramref name="Path"/> stands for the page at <paramref name="Url"/>.</summary>
/// <param name="Url">It may name the pattern's groups as <c>${name}</c>, and the link's host as <c>{host}</c>.</param>
internal sealed record Rewrite(Lazy<Regex> Path, string Url);
