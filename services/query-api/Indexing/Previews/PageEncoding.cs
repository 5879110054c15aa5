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
    /// Goes by a byte-order mark, then the header, then the page's own declaration, as browsers do. With none of
    /// those, the page is read as UTF-8 if its bytes allow that, and otherwise as Windows-1252.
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

        var encoding = Named(headerCharset) ?? DeclaredIn(html) ?? Guess(html);
        return encoding.GetString(html);
    }

    private static Encoding? DeclaredIn(ReadOnlySpan<byte> html) =>
        Named(CharsetDeclaration().Match(Encoding.Latin1.GetString(html)).Groups["charset"].Value);

    private static Encoding Guess(ReadOnlySpan<byte> html)
    {
        // The size limit may have cut the last character in two, so the test ends at the last ASCII byte.
        var lastAscii = Math.Max(0, html.LastIndexOfAnyInRange((byte)0, (byte)127));
        return Utf8.IsValid(html[..lastAscii]) ? Encoding.UTF8 : Encoding.GetEncoding(WesternCodePage);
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
