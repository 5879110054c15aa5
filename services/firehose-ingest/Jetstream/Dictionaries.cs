using System.Buffers.Binary;
using System.Collections.Concurrent;
using Microsoft.Extensions.Options;
using Weir.Shared.Outbound;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>The zstd dictionaries. v1 has one for ever. v2's comes from the host, which can retire it.</summary>
internal sealed partial class Dictionaries(IHttpClientFactory clients, IOptions<JetstreamOptions> options, ILogger<Dictionaries> logger)
{
    private readonly ConcurrentDictionary<JetstreamHost, byte[]> _known = new();

    /// <summary>Null when the bytes are not a dictionary (RFC 8878, section 5).</summary>
    public static uint? IdOf(ReadOnlySpan<byte> dictionary) =>
        dictionary is [0x37, 0xA4, 0x30, 0xEC, _, _, _, _, ..] ? BinaryPrimitives.ReadUInt32LittleEndian(dictionary[4..]) : null;

    /// <summary>Null means plain frames.</summary>
    public async Task<byte[]?> ForAsync(JetstreamHost host, CancellationToken cancellation)
    {
        if (_known.TryGetValue(host, out var dictionary) || !options.Value.Compress)
        {
            return dictionary;
        }

        dictionary = host.Wire == Wire.V1 ? ForV1(options.Value.V1Dictionary) : await FetchAsync(host, cancellation);
        return dictionary is null ? null : _known[host] = dictionary;
    }

    public void Forget(JetstreamHost host) => _known.TryRemove(host, out _);

    private static byte[]? ForV1(string? file) =>
        string.IsNullOrEmpty(file) ? new idunno.AtProto.Jetstream.JetstreamOptions().Dictionary : File.ReadAllBytes(file);

    private async Task<byte[]?> FetchAsync(JetstreamHost host, CancellationToken cancellation)
    {
        using var response = await clients.CreateClient(ChosenBy.Operator).GetAsync(host.DictionaryUrl, cancellation);
        var body = await response.Content.ReadAsByteArrayAsync(cancellation);
        if (response.IsSuccessStatusCode && IdOf(body) is not null)
        {
            return body;
        }

        LogNoDictionary(host.Root, (int)response.StatusCode);
        return null;
    }

    [LoggerMessage(LogLevel.Warning, "{Host} sent no zstd dictionary (status {Status}), so this connection is not compressed")]
    private partial void LogNoDictionary(string host, int status);
}
