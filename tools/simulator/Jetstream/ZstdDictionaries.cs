using System.Buffers.Binary;
using idunno.AtProto.Jetstream;
using Weir.Simulator.Bluesky;
using ZstdSharp;

namespace Weir.Simulator.Jetstream;

/// <summary>
/// The dictionaries that frames are compressed with. The one for v1 is Jetstream's real one.
/// The one for v2 is trained here on sample events, because a v2 client downloads it from the
/// server.
/// </summary>
public static class ZstdDictionaries
{
    private const int IdOffset = 4;

    private static readonly Lazy<byte[]> Trained = new(Train);

    public static byte[] V1 => field ??= new JetstreamOptions().Dictionary!;

    /// <summary>The bytes that all zstd data starts with.</summary>
    internal static ReadOnlySpan<byte> FrameMagic => [0x28, 0xB5, 0x2F, 0xFD];

    public static int IdOf(byte[] dictionary) => BinaryPrimitives.ReadInt32LittleEndian(dictionary.AsSpan(IdOffset));

    /// <summary>
    /// Returns the v2 dictionary under an id. A frame names its dictionary's id, so it does not
    /// decode with a dictionary that has another.
    /// </summary>
    public static byte[] V2(int id)
    {
        byte[] dictionary = [.. Trained.Value];
        BinaryPrimitives.WriteInt32LittleEndian(dictionary.AsSpan(IdOffset), id);
        return dictionary;
    }

    private static byte[] Train()
    {
        var network = new BlueskyNetwork(TimeProvider.System, seed: 0);
        for (var index = 0; index < 60; index++)
        {
            var author = network.CreateAccount($"author{index}.test");
            var reader = network.CreateAccount($"reader{index}.test");
            var post = author.Share($"https://www.example.com/{index}");
            reader.Like(post);
            reader.Repost(post);
            reader.Follow(author);
            var reply = new PostDraft("Worth reading") { Links = [$"https://example.org/{index}"], ReplyTo = post };
            reader.Post(reply).Delete();
        }

        return DictBuilder.TrainFromBuffer(network.History.Select(change => Frames.Json(change, Wire.V2)), 8 * 1024);
    }
}
