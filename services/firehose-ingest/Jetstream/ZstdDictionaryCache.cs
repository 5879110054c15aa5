using System.Buffers.Binary;
using System.Collections.Concurrent;
using Microsoft.Extensions.Options;
using Weir.Shared.Outbound;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Holds the zstd dictionary that each host compresses its frames with. v1 has one fixed
/// dictionary. A v2 host serves its own, and may replace it.
/// </summary>
internal sealed partial class ZstdDictionaryCache(
    IHttpClientFactory clients,
    IOptions<JetstreamOptions> options,
    ILogger<ZstdDictionaryCache> logger)
{
    private const uint MagicNumber = 0xEC30A437;

    private readonly ConcurrentDictionary<JetstreamHost, byte[]> _byHost = new();

    /// <summary>
    /// Returns a dictionary's id, or null if the bytes are not a dictionary (RFC 8878, section
    /// 5).
    /// </summary>
    public static uint? IdOf(ReadOnlySpan<byte> dictionary)
    {
        if (dictionary.Length < 2 * sizeof(uint) || BinaryPrimitives.ReadUInt32LittleEndian(dictionary) != MagicNumber)
        {
            return null;
        }

        return BinaryPrimitives.ReadUInt32LittleEndian(dictionary[sizeof(uint)..]);
    }

    /// <summary>
    /// Returns the host's dictionary, or null if its frames are to be read uncompressed.
    /// </summary>
    public async Task<byte[]?> GetAsync(JetstreamHost host, CancellationToken cancellation)
    {
        if (!options.Value.Compress)
        {
            return null;
        }

        if (_byHost.TryGetValue(host, out var cached))
        {
            return cached;
        }

        var dictionary = host.Protocol == JetstreamProtocol.V1 ? LoadV1() : await DownloadAsync(host, cancellation);
        if (dictionary is not null)
        {
            _byHost[host] = dictionary;
        }

        return dictionary;
    }

    public void Remove(JetstreamHost host) => _byHost.TryRemove(host, out _);

    private byte[]? LoadV1()
    {
        var file = options.Value.V1Dictionary;
        return string.IsNullOrEmpty(file)
            ? new idunno.AtProto.Jetstream.JetstreamOptions().Dictionary
            : File.ReadAllBytes(file);
    }

    private async Task<byte[]?> DownloadAsync(JetstreamHost host, CancellationToken cancellation)
    {
        var client = clients.CreateClient(ChosenBy.Operator);
        using var response = await client.GetAsync(host.DictionaryUrl, cancellation);
        var body = await response.Content.ReadAsByteArrayAsync(cancellation);
        if (response.IsSuccessStatusCode && IdOf(body) is not null)
        {
            return body;
        }

        LogNoDictionary(host.Root, (int)response.StatusCode);
        return null;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "{Host} sent no zstd dictionary (status {Status}), so this connection is not compressed")]
    private partial void LogNoDictionary(string host, int status);
}
