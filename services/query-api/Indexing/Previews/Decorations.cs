using System.Text.RegularExpressions;
using AngleSharp.Html.Parser.Tokens;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>Tells the images that decorate a site, such as logos and icons, from the pictures of an article.</summary>
internal static partial class Decorations
{
    private const int MinPictureSide = 150;

    /// <summary>Judges an <c>img</c> element by its size, its address, its description and its class.</summary>
    public static bool Includes(HtmlTagToken image)
    {
        string[] names = [image.GetAttribute("src"), image.GetAttribute("alt"), image.GetAttribute("class")];
        return IsSmall(image.GetAttribute("width")) || IsSmall(image.GetAttribute("height"))
            || names.Any(IsNamedLikeOne);
    }

    public static bool IsNamedLikeOne(string name) => Name().IsMatch(name);

    private static bool IsSmall(string side) => int.TryParse(side, out var pixels) && pixels < MinPictureSide;

    [GeneratedRegex(
        @"logo|favicon|avatar|sprite|masthead|wordmark"
            + @"|(?<![a-z])(ads?|badge|blank|brand|button|emoji|icons?|pixel|spacer)"
            + @"(?![a-z])|^data:|\.(svg|ico|mp4)(\?|\z)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Name();
}
