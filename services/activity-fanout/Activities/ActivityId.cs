using System.Globalization;

namespace Weir.ActivityFanout.Activities;

/// <summary>An activity's id as callers see it: 16 hexadecimal digits, which sort as the stored numbers do.</summary>
internal static class ActivityId
{
    public static string Format(long id) => (id ^ long.MinValue).ToString("x16", CultureInfo.InvariantCulture);

    public static long? Parse(string text) =>
        text.Trim() is { Length: 16 } digits && long.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out var bits)
            ? bits ^ long.MinValue
            : null;
}
