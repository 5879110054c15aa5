using System.Buffers.Binary;
using idunno.AtProto.Jetstream;
using Weir.Simulator.Bluesky;
using ZstdSharp;

namespace Weir.Simulator.Jetstream;

public static class ZstdDictionaries
{
    private const int IdOffset = 4;

    private static readonly Lazy<byte[]> Trained = new(Train);

    public static byte[] V1 => field ??= new JetstreamOptions().Dictionary!;

    public static int IdOf(byte[] dictionary) => BinaryPrimitives.ReadInt32LittleEndian(dictionary.AsSpan(IdOffset));

    /// <summary>A frame names its dictionary's id, so one made for another id does not decode.</summary>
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
            var (author, reader) = (network.CreateAccount($"author{index}.test"), network.CreateAccount($"reader{index}.test"));
            var post = author.Share($"https://www.example.com/{index}");
            reader.Like(post);
            reader.Repost(post);
            reader.Follow(author);
            reader.Post(new PostDraft("Worth reading") { Links = [$"https://example.org/{index}"], ReplyTo = post }).Delete();
        }

        return DictBuilder.TrainFromBuffer(network.History.Select(change => Frames.Json(change, Wire.V2)), 8 * 1024);
    }
}
