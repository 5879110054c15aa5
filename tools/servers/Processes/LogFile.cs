namespace Weir.Servers.Processes;

/// <summary>Reads and rotates a log file while a process is appending to it.</summary>
public static class LogFile
{
    private const int TailBytes = 32 * 1024;

    public static long Length(string path) => File.Exists(path) ? new FileInfo(path).Length : 0;

    /// <summary>
    /// Returns the last lines, leaving out whatever stands before the byte offset
    /// <paramref name="from"/>.
    /// </summary>
    public static IReadOnlyList<string> Tail(string path, int lines, long from = 0)
    {
        if (!File.Exists(path))
        {
            return [];
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        stream.Position = Math.Max(from, stream.Length - TailBytes);
        using var reader = new StreamReader(stream);
        return [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).TakeLast(lines)];
    }

    /// <summary>
    /// Moves a long log's text to <c>NAME.log.1</c>. It copies and truncates the file, because
    /// the writer keeps it open.
    /// </summary>
    public static void Rotate(string path, long limit)
    {
        if (Length(path) > limit)
        {
            File.Copy(path, path + ".1", overwrite: true);
            new FileStream(path, FileMode.Truncate, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }
    }
}
