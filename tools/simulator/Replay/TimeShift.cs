using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Replay;

/// <summary>
/// Moves the times in a captured event, so that an old capture falls inside Weir's time
/// windows.
/// </summary>
internal static partial class TimeShift
{
    /// <summary>
    /// Moves every time in an event. That includes the revision, so a second replay supersedes
    /// the first instead of repeating it.
    /// </summary>
    public static StreamEvent Apply(StreamEvent change, long microseconds) => change with
    {
        TimeUs = change.TimeUs + microseconds,
        Rev = change.Rev is null ? null : Atproto.ShiftTid(change.Rev, microseconds),
        Body = ShiftDates(change.Body.Span, microseconds),
    };

    // The record is edited as text and not parsed, which preserves anything else that is odd about it.
    private static byte[] ShiftDates(ReadOnlySpan<byte> body, long microseconds)
    {
        var json = Encoding.UTF8.GetString(body);
        return Encoding.UTF8.GetBytes(Dates().Replace(json, date => ShiftDate(date.Value, microseconds)));
    }

    private static string ShiftDate(string text, long microseconds)
    {
        if (!DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time))
        {
            return text;
        }

        // A date near either end of the calendar is left alone, because shifting it could overflow.
        return time.Year is > 1000 and < 9000 ? Atproto.Datetime(time.AddMicroseconds(microseconds)) : text;
    }

    [GeneratedRegex("""(?<="(createdAt|addedAt|removedAt|updatedAt|time)"\s*:\s*")[^"\\]{10,64}(?=")""")]
    private static partial Regex Dates();
}
