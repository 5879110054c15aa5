using System.Security.Cryptography;
using System.Text;

namespace Weir.Servers;

/// <summary>Generated passwords and keys, in files that only their owner can read.</summary>
public static class Secrets
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>Hexadecimal, so that it needs no escaping in a URL, a connection string or a configuration file.</summary>
    public static string Generate() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    /// <summary>The text of a file, which is first written if it is missing or blank.</summary>
    public static string ReadOrCreate(string path, Func<string> create)
    {
        if (File.Exists(path) && File.ReadAllText(path).Trim() is { Length: > 0 } kept)
        {
            return kept;
        }

        var text = create();
        Write(path, text);
        return text;
    }

    /// <summary>Replaces a file in one step, so that a crash never leaves half of it.</summary>
    public static void Write(string path, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        // A file that is there already may be somebody's, and would keep its own permissions.
        var draft = $"{path}.{RandomNumberGenerator.GetHexString(8, lowercase: true)}.new";
        var stream = new FileStream(draft, options);
        try
        {
            using (stream)
            {
                stream.Write(Encoding.UTF8.GetBytes(text));
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    public static string CreateFolder(string path) => OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(path).FullName
        : Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute).FullName;
}
