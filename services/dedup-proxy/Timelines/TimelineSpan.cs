using System.Globalization;

namespace Weir.DedupProxy.Timelines;

/// <summary>
/// The part of a timeline that lies strictly between two positions. A position is an entry's id, spelled so that an
/// ordinal comparison gives the timeline's order.
/// </summary>
internal sealed record TimelineSpan(string Bottom, string Top)
{
    /// <summary>Is below every position.</summary>
    public const string Oldest = "";

    /// <summary>Is above every position.</summary>
    public const string Newest = "~";

    private const int MaxIdLength = 99;

    /// <summary>
    /// Every kind of server orders its ids by their length and then by their text. Returns null for an id that is too
    /// long, or is not printable ASCII.
    /// </summary>
    public static string? PositionOf(string? id) =>
        id is { Length: > 0 and <= MaxIdLength } && !id.AsSpan().ContainsAnyExceptInRange('!', '~')
            ? string.Create(CultureInfo.InvariantCulture, $"{id.Length:D2}{id}")
            : null;
}
