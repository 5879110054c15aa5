using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Weir.V1;

namespace Weir.Cli.Output;

/// <summary>Numbers, times and names as a person would say them.</summary>
internal static class Words
{
    public static string Of(System.Enum value) => value.ToString().ToLowerInvariant();

    public static string Number(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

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

    /// <summary>The first few of <paramref name="total"/> names, and how many more there are.</summary>
    public static string Accounts(IEnumerable<string> names, int most, int total)
    {
        var named = names.Take(most).ToList();
        return string.Join(", ", named) + (total > named.Count ? $" and {Number(total - named.Count)} more" : "");
    }
}
