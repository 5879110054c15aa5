using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using AngleSharp.Text;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>Turns the bytes of a web page into text.</summary>
internal static partial class PageEncoding
{
    private const int WesternCodePage = 1252;

    private static readonly Encoding[] EncodingsWithByteOrderMark =
        [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    static PageEncoding() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>
    /// Goes by a byte-order mark, then the header, then the page's own declaration, and last takes Windows-1252. Text
    /// in another encoding is hardly ever valid UTF-8, so a page that is, is read as that whatever it declares.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> html, string? headerCharset)
    {
        foreach (var marked in EncodingsWithByteOrderMark)
        {
            if (html.StartsWith(marked.Preamble))
            {
                return marked.GetString(html[marked.Preamble.Length..]);
            }
        }

        var encoding = IsUtf8BeyondAscii(html)
            ? Encoding.UTF8
            : Named(headerCharset) ?? DeclaredIn(html) ?? Encoding.GetEncoding(WesternCodePage);
        return encoding.GetString(html);
    }

    private static Encoding? DeclaredIn(ReadOnlySpan<byte> html) =>
        Named(CharsetDeclaration().Match(Encoding.Latin1.GetString(html)).Groups["charset"].Value);

    private static bool IsUtf8BeyondAscii(ReadOnlySpan<byte> html)
    {
        // The size limit may have cut the last character in two, so the test ends at the last ASCII byte.
        var lastAscii = Math.Max(0, html.LastIndexOfAnyInRange((byte)0, (byte)127));
        return !Ascii.IsValid(html[..lastAscii]) && Utf8.IsValid(html[..lastAscii]);
    }

    private static Encoding? Named(string? charset)
    {
        var label = charset?.Trim('"', '\'', ' ');
        return !string.IsNullOrEmpty(label) && TextEncoding.IsSupported(label) ? TextEncoding.Resolve(label) : null;
    }

    [GeneratedRegex(
        """<meta\s[^>]*charset\s*=\s*["']?(?<charset>[a-z0-9_:.-]+)""",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex CharsetDeclaration();
}
