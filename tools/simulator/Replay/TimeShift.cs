using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Replay;

internal static partial class TimeShift
{
    /// <summary>
    /// Moves every time in an event. The revision is one too, so a second replay supersedes the first instead of repeating it.
    /// The record is edited as text, which keeps whatever else is odd about it.
    /// </summary>
    public static StreamEvent Apply(StreamEvent change, long microseconds) => change with
    {
        TimeUs = change.TimeUs + microseconds,
        Rev = change.Rev is null ? null : Atproto.ShiftTid(change.Rev, microseconds),
        Body = Encoding.UTF8.GetBytes(Dates().Replace(Encoding.UTF8.GetString(change.Body.Span), date => Shift(date.Value, microseconds))),
    };

    private static string Shift(string text, long microseconds) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
        && time.Year is > 1000 and < 9000
            ? Atproto.Datetime(time.AddMicroseconds(microseconds))
            : text;

    [GeneratedRegex("""(?<="(createdAt|addedAt|removedAt|updatedAt|time)"\s*:\s*")[^"\\]{10,64}(?=")""")]
    private static partial Regex Dates();
}
