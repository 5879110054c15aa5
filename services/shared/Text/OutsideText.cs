using System.Text;

namespace Weir.Shared.Text;

/// <summary>Makes text that a stranger wrote safe to store and to show.</summary>
public static class OutsideText
{
    /// <summary>
    /// Returns text that PostgreSQL and protobuf accept: NUL and lone surrogates become U+FFFD, and it is cut to
    /// <paramref name="maxLength"/> without splitting a character.
    /// </summary>
    public static string Clean(string text, int maxLength)
    {
        if (text.Length <= maxLength && !text.Contains('\0') && !text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF'))
        {
            return text;
        }

        var clean = new StringBuilder(Math.Min(text.Length, maxLength));
        foreach (var rune in text.EnumerateRunes())
        {
            if (clean.Length + rune.Utf16SequenceLength > maxLength)
            {
                break;
            }

            clean.Append((rune.Value == 0 ? Rune.ReplacementChar : rune).ToString());
        }

        return clean.ToString();
    }

    /// <summary>Returns one clean line with single spaces, or null if nothing is left.</summary>
    public static string? Line(string? text, int maxLength) =>
        string.IsNullOrWhiteSpace(text)
            ? null
            : Clean(string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)), maxLength);

    /// <summary>Returns a value as an error message repeats it: short, on one line and in quotes.</summary>
    public static string Quote(string? text) => $"'{Line(text, 100)}'";

    /// <summary>
    /// Returns the URL if it is an absolute HTTP one of a sane length, which makes it safe as an image's source.
    /// </summary>
    public static string? HttpUrl(string? url) =>
        url is { Length: <= 2048 }
        && Uri.TryCreate(url.Trim(), UriKind.Absolute, out var uri)
        && uri.Scheme is "http" or "https"
            ? uri.AbsoluteUri
            : null;
}
