using System.Buffers;
using System.IO.Compression;
using System.IO.Pipelines;
using System.Text;
using Weir.Simulator.Jetstream;
using ZstdSharp;

namespace Weir.Simulator.Replay;

/// <summary>
/// Reads the lines of a file that may be compressed with gzip or zstd, and encoded as UTF-8 or
/// UTF-16. The file's first bytes decide which, never its name.
/// </summary>
internal static class CaptureFile
{
    public const int MaxLineLength = 8 * 1024 * 1024;

    private const long MaxLength = 1024 * 1024 * 1024;

    private static ReadOnlySpan<byte> GzipMagic => [0x1F, 0x8B];

    /// <summary>
    /// Returns the lines. A line longer than <see cref="MaxLineLength"/> is cut one character
    /// after that length, so the caller can tell that it was too long.
    /// </summary>
    public static IEnumerable<string> ReadLines(string path)
    {
        using var file = File.OpenRead(path);

        // A pipe cannot be read twice, so its size is checked only in the loop below.
        if (file.CanSeek && IsTooLarge(path))
        {
            throw TooLarge(path);
        }

        using var reader = CreateReader(Decompress(file));
        var line = new StringBuilder();
        var totalLength = 0L;
        var afterCarriageReturn = false;
        for (var next = reader.Read(); next >= 0; next = reader.Read())
        {
            totalLength++;
            if (totalLength > MaxLength)
            {
                throw TooLarge(path);
            }

            // A line ends with CR, with LF, or with both.
            var endsLine = next == '\r' || (next == '\n' && !afterCarriageReturn);
            afterCarriageReturn = next == '\r';
            if (endsLine)
            {
                yield return line.ToString();
                line.Clear();
            }
            else if (next != '\n' && line.Length <= MaxLineLength)
            {
                line.Append((char)next);
            }
        }

        yield return line.ToString();
    }

    private static CaptureException TooLarge(string path) =>
        new($"{path} holds more than 1 GiB of text. Split it, and replay a part.");

    /// <summary>
    /// Measures the content without keeping it. Decompressing is far quicker than parsing, so
    /// this refuses a huge file early.
    /// </summary>
    private static bool IsTooLarge(string path)
    {
        var buffer = new byte[64 * 1024];
        var length = 0L;
        try
        {
            using var file = File.OpenRead(path);
            using var content = Decompress(file).Stream;
            int read;
            do
            {
                read = content.Read(buffer);
                length += read;
            }
            while (read > 0 && length <= MaxLength);
        }
        catch (Exception exception) when (exception is InvalidDataException or ZstdException)
        {
            // What comes before the damage is still replayed.
        }

        return length > MaxLength;
    }

    private static PeekedStream Decompress(Stream file)
    {
        var content = Peek(file);
        if (content.FirstBytes.AsSpan().StartsWith(GzipMagic))
        {
            return Peek(new GZipStream(content.Stream, CompressionMode.Decompress));
        }

        if (content.FirstBytes.AsSpan().StartsWith(ZstdDictionaries.FrameMagic))
        {
            // A recorder that was killed leaves its archive without an end, but what it did write is good.
            return Peek(new DecompressionStream(content.Stream, checkEndOfStream: false, leaveOpen: false));
        }

        return content;
    }

    private static StreamReader CreateReader(PeekedStream content)
    {
        // JSON starts with ASCII, so a zero in the first two bytes means UTF-16 without a byte-order mark.
        var encoding = content.FirstBytes switch
        {
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            [not 0, 0, ..] => Encoding.Unicode,
            _ => Encoding.UTF8,
        };
        return new StreamReader(content.Stream, encoding, detectEncodingFromByteOrderMarks: true);
    }

    /// <summary>
    /// Looks at the first bytes without seeking, which neither a pipe nor an archive can do.
    /// </summary>
    private static PeekedStream Peek(Stream stream)
    {
        const int Length = 4;
        var pipe = PipeReader.Create(stream);
        var buffer = pipe.ReadAtLeastAsync(Length).AsTask().GetAwaiter().GetResult().Buffer;
        var firstBytes = buffer.Slice(0, Math.Min(Length, buffer.Length)).ToArray();
        pipe.AdvanceTo(buffer.Start);
        return new PeekedStream(pipe.AsStream(), firstBytes);
    }

    /// <summary>A stream that is still at its start, and a copy of its first bytes.</summary>
    private sealed record PeekedStream(Stream Stream, byte[] FirstBytes);
}
