using System.Globalization;
using System.Text.RegularExpressions;

namespace Weir.Shared.Atproto;

/// <summary>atproto's datetime: RFC 3339 with a capital T, seconds and a zone, and any number of fraction digits.</summary>
public static partial class AtDatetime
{
    /// <summary>The time in UTC, to the microsecond, or null when the text is not a datetime.</summary>
    public static DateTimeOffset? Parse(string? text)
    {
        if (text is null || Shape().Match(text) is not { Success: true } match || match.Groups["zone"].ValueSpan is "-00:00")
        {
            return null;
        }

        // atproto has a year 0 and .NET has none. Year 4 has the same calendar, and shows whether the rest is valid.
        var isYearZero = text.StartsWith("0000", StringComparison.Ordinal);
        var exact = $"{(isYearZero ? "0004" : text[..4])}{text[4..19]}{match.Groups["fraction"].ValueSpan}{match.Groups["zone"].ValueSpan}";
        if (!DateTimeOffset.TryParse(exact, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time))
        {
            return null;
        }

        return !isYearZero ? time : time.Year >= 4 ? DateTimeOffset.MinValue : null;
    }

    [GeneratedRegex(
        @"^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}((?<fraction>\.[0-9]{1,6})[0-9]*)?(?<zone>Z|[+-][0-9]{2}:[0-9]{2})\z")]
    private static partial Regex Shape();
}
