using System.Globalization;
using System.Text.RegularExpressions;

namespace Weir.Shared.Links;

/// <summary>Takes off what an app caught from the sentence around a URL, such as a full stop or a quote.</summary>
public static partial class StrayPunctuation
{
    public static string Trim(string url)
    {
        var trimmed = TrimHost(url);
        string before;
        do
        {
            before = trimmed;
            trimmed = TrimOne(before);
        }
        while (trimmed.Length < before.Length);

        return trimmed;
    }

    private static string TrimOne(string url)
    {
        if (NeverPartOfUrl().Match(url) is { Success: true } stray)
        {
            return url[..stray.Index];
        }

        var isStray = url switch
        {
            [.., ')'] => url.Count(')') > url.Count('('),
            [.., ']'] => url.Count(']') > url.Count('['),

            // The title of a wiki's article may end in punctuation, as "Washington,_D.C." does.
            [.., not ')', '.' or '!' or '\''] when url.Contains("/wiki/", StringComparison.Ordinal) => false,
            [.., '.' or '!' or '\'' or ':'] => true,
            _ => false,
        };
        return isStray ? url[..^1] : url;
    }

    /// <summary>"example.com’s" is a valid international host name, whose last label is in Punycode.</summary>
    private static string TrimHost(string url)
    {
        if (PunycodeEnding().Match(url) is not { Success: true } match)
        {
            return url;
        }

        try
        {
            var label = new IdnMapping().GetUnicode(match.Groups["label"].Value);
            var name = string.Concat(label.TakeWhile(character => !char.IsPunctuation(character)));
            return name == label ? url : match.Groups["start"].Value + name;
        }
        catch (ArgumentException)
        {
            return url;
        }
    }

    /// <summary>Quotes, commas, an ellipsis, a possessive and invisible characters, as typed or as escaped.</summary>
    [GeneratedRegex(
        @"(['’]s|%E2%80%99s|[,;""<>*“”‘’»…。、\s\p{Cf}]|%(20|22|3E|C2%A0|C2%BB|E2%80%(8[B-F]|9[89CD]|A6)|E2%81%A0"
            + @"|E3%80%8[12]|EF%BB%BF))\z",
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex NeverPartOfUrl();

    [GeneratedRegex(@"^(?<start>https?://[^/]+\.)(?<label>xn--[a-z0-9-]+)/?\z")]
    private static partial Regex PunycodeEnding();
}
