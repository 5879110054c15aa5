using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Weir.V1;

namespace Weir.Cli.Output;

/// <summary>Formats numbers, times and names for people to read.</summary>
internal static class Format
{
    public static string Name(System.Enum value) => value.ToString().ToLowerInvariant();

    public static string Number(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>Returns a number with its noun, such as "1 link" or "2 links".</summary>
    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Megabytes(double size) => $"{size:N1} MB";

    public static string Duration(TimeSpan span) => span.TotalSeconds switch
    {
        < 60 => $"{Math.Max(0, (int)span.TotalSeconds)} s",
        < 3600 => $"{(int)span.TotalMinutes} min",
        < 48 * 3600 => $"{(int)span.TotalHours} h",
        _ => $"{(int)span.TotalDays} days",
    };

    public static string Ago(Timestamp? time) => time is null ? "never" : Ago(DateTime.UtcNow - time.ToDateTime());

    public static string Ago(TimeSpan span) => $"{Duration(span)} ago";

    public static string Account(string handle, string did) => handle.Length > 0 ? $"@{handle}" : did;

    public static string Account(Profile profile) => Account(profile.Handle, profile.Did);

    /// <summary>
    /// Names the first few of <paramref name="total"/> accounts, and says how many more there
    /// are.
    /// </summary>
    public static string Accounts(IEnumerable<string> names, int maxNamed, int total)
    {
        var named = names.Take(maxNamed).ToList();
        var list = string.Join(", ", named);
        return total > named.Count ? $"{list} and {Number(total - named.Count)} more" : list;
    }
}
