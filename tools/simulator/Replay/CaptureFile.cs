using System.Buffers;
using System.IO.Compression;
using System.IO.Pipelines;
using System.Text;
using ZstdSharp;

namespace Weir.Simulator.Replay;

/// <summary>The lines of a file, however it was compressed and encoded. Content decides, never the file's name.</summary>
internal static class CaptureFile
{
    public const int MaxLineLength = 8 * 1024 * 1024;

    private const long MaxLength = 1024 * 1024 * 1024;

    /// <summary>A line longer than <see cref="MaxLineLength"/> is cut there, plus one character to show it.</summary>
    public static IEnumerable<string> ReadLines(string path)
    {
        using var file = File.OpenRead(path);
        if (file.CanSeek && IsTooLarge(path))
        {
            throw TooLarge(path);
        }

        using var reader = Decode(Unpack(file, out var start), start);
        var line = new StringBuilder();
        var (length, previous) = (0L, -1);
        for (int next; (next = reader.Read()) >= 0; previous = next)
        {
            if (++length > MaxLength)
            {
                throw TooLarge(path);
            }

            if (next is '\r' or '\n')
            {
                if (next == '\r' || previous != '\r')
                {
                    yield return line.ToString();
                    line.Clear();
                }
            }
            else if (line.Length <= MaxLineLength)
            {
                line.Append((char)next);
            }
        }

        yield return line.ToString();
    }

    private static CaptureException TooLarge(string path) => new($"{path} holds more than 1 GiB of text. Split it, and replay a part.");

    /// <summary>Unpacking is far quicker than parsing, and keeps nothing. A pipe cannot be read twice, so it is counted later.</summary>
    private static bool IsTooLarge(string path)
    {
        var (buffer, length) = (new byte[64 << 10], 0L);
        try
        {
            using var file = File.OpenRead(path);
            using var content = Unpack(file, out _);
            for (int read; length <= MaxLength && (read = content.Read(buffer)) > 0;)
            {
                length += read;
            }
        }
        catch (Exception exception) when (exception is InvalidDataException or ZstdException)
        {
            // What comes before the damage is still replayed.
        }

        return length > MaxLength;
    }

    private static Stream Unpack(Stream file, out byte[] start)
    {
        var content = Peek(file, out start);
        return start switch
        {
            [0x1F, 0x8B, ..] => Peek(new GZipStream(content, CompressionMode.Decompress), out start),

            // A recorder that was killed leaves its archive without an end. What came before is good.
            [0x28, 0xB5, 0x2F, 0xFD] => Peek(new DecompressionStream(content, checkEndOfStream: false, leaveOpen: false), out start),
            _ => content,
        };
    }

    private static StreamReader Decode(Stream content, byte[] start)
    {
        // JSON starts with ASCII, so a zero among the first bytes gives away UTF-16 that has no byte-order mark.
        var encoding = start switch
        {
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            [not 0, 0, ..] => Encoding.Unicode,
            _ => Encoding.UTF8,
        };
        return new StreamReader(content, encoding, detectEncodingFromByteOrderMarks: true);
    }

    /// <summary>Looks at the first bytes without seeking, which neither a pipe nor an archive can do.</summary>
    private static Stream Peek(Stream stream, out byte[] start)
    {
        const int Length = 4;
        var pipe = PipeReader.Create(stream);
        var buffer = pipe.ReadAtLeastAsync(Length).AsTask().GetAwaiter().GetResult().Buffer;
        start = buffer.Slice(0, Math.Min(Length, buffer.Length)).ToArray();
        pipe.AdvanceTo(buffer.Start);
        return pipe.AsStream();
    }
}
