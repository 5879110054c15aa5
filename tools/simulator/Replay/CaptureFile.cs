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
        using var reader = Open(path);
        var line = new StringBuilder();
        var (length, previous) = (0L, -1);
        for (int next; (next = reader.Read()) >= 0; previous = next)
        {
            if (++length > MaxLength)
            {
                throw new CaptureException($"{path} holds more than 1 GiB of text. Split it, and replay a part.");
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

    private static StreamReader Open(string path)
    {
        var content = Peek(File.OpenRead(path), out var start);
        content = start switch
        {
            [0x1F, 0x8B, ..] => Peek(new GZipStream(content, CompressionMode.Decompress), out start),

            // A recorder that was killed leaves its archive without an end. What came before is good.
            [0x28, 0xB5, 0x2F, 0xFD] => Peek(new DecompressionStream(content, checkEndOfStream: false, leaveOpen: false), out start),
            _ => content,
        };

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
