using System.IO.Compression;
using System.Text;
using ZstdSharp;

namespace Weir.HeapCap;

/// <summary>Small archives of a start and then 4 GiB of one text. Archives can be joined, so one part is packed and repeated.</summary>
internal static class Bomb
{
    public const long Bytes = 4L << 30;

    private const int PartBytes = 4 << 20;

    public static byte[] Gzip(string start, string repeated) => Join(start, repeated, Gzip);

    public static byte[] Zstd(string start, string repeated) => Join(start, repeated, Zstd);

    public static byte[] Gzip(byte[] content)
    {
        using var archive = new MemoryStream();
        using (var gzip = new GZipStream(archive, CompressionLevel.Optimal))
        {
            gzip.Write(content);
        }

        return archive.ToArray();
    }

    public static byte[] Zstd(byte[] content)
    {
        using var zstd = new Compressor();
        return zstd.Wrap(content).ToArray();
    }

    /// <summary>The text so many times over, in UTF-8.</summary>
    public static byte[] Repeat(string text, int times)
    {
        var once = Encoding.UTF8.GetBytes(text);
        var all = new byte[once.Length * times];
        for (var offset = 0; offset < all.Length; offset += once.Length)
        {
            once.CopyTo(all, offset);
        }

        return all;
    }

    private static byte[] Join(string start, string repeated, Func<byte[], byte[]> pack)
    {
        var part = pack(Repeat(repeated, PartBytes / repeated.Length));
        using var bomb = new MemoryStream();
        bomb.Write(pack(Encoding.UTF8.GetBytes(start)));
        for (var count = 0; count < Bytes / PartBytes; count++)
        {
            bomb.Write(part);
        }

        return bomb.ToArray();
    }
}
