using System.Globalization;
using System.Text.RegularExpressions;

namespace Weir.Shared.Atproto;

/// <summary>
/// atproto's datetime: RFC 3339 with a capital T, seconds and a zone, and any number of fraction digits.
/// </summary>
public static partial class AtDatetime
{
    /// <summary>Returns the time in UTC, to the microsecond, or null when the text is not a datetime.</summary>
    public static DateTimeOffset? Parse(string? text)
    {
        var match = Shape().Match(text ?? "");
        var zone = match.Groups["zone"].Value;
        if (!match.Success || zone == "-00:00")
        {
            return null;
        }

        // atproto has a year 0 and .NET has none. Year 4 has the same calendar, and shows whether the rest is valid.
        var year = match.Groups["year"].Value;
        var isYearZero = year == "0000";
        var exact = $"{(isYearZero ? "0004" : year)}{match.Groups["rest"].Value}{match.Groups["fraction"].Value}{zone}";
        const DateTimeStyles ToUtc = DateTimeStyles.AdjustToUniversal;
        if (!DateTimeOffset.TryParse(exact, CultureInfo.InvariantCulture, ToUtc, out var time))
        {
            return null;
        }

        if (!isYearZero)
        {
            return time;
        }

        // A zone can push the time back before year 0, which atproto does not allow.
        return time.Year >= 4 ? DateTimeOffset.MinValue : null;
    }

    [GeneratedRegex(
        @"^(?<year>[0-9]{4})(?<rest>-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2})"
            + @"((?<fraction>\.[0-9]{1,6})[0-9]*)?(?<zone>Z|[+-][0-9]{2}:[0-9]{2})\z")]
    private static partial Regex Shape();
}
