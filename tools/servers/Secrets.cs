using System.Security.Cryptography;
using System.Text;

namespace Weir.Servers;

/// <summary>
/// Generates passwords and keys, and keeps them in files that only their owner can read.
/// </summary>
public static class Secrets
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>
    /// Generates a secret. It is hexadecimal, so it needs no escaping in a URL, a connection
    /// string or a configuration file.
    /// </summary>
    public static string Generate() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    /// <summary>
    /// Reads a file's text. If the file is missing or blank, it is written first.
    /// </summary>
    public static string ReadOrCreate(string path, Func<string> create)
    {
        var existing = File.Exists(path) ? File.ReadAllText(path).Trim() : "";
        if (existing.Length > 0)
        {
            return existing;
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

        // The temporary file must be new. An existing one could belong to another user, and would keep
        // its own permissions.
        var temporary = $"{path}.{RandomNumberGenerator.GetHexString(8, lowercase: true)}.new";
        var stream = new FileStream(temporary, options);
        try
        {
            using (stream)
            {
                stream.Write(Encoding.UTF8.GetBytes(text));
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>
    /// Creates a folder that only its owner can enter, and returns its full path.
    /// </summary>
    public static string CreateFolder(string path) => OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(path).FullName
        : Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute).FullName;
}
