using System.Buffers;
using System.Net;
using System.Net.Http.Headers;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// A whole reply from the upstream, in pooled memory. Nothing taken from <see cref="Json"/> may outlive it.
/// </summary>
internal sealed class JsonReply : IDisposable
{
    /// <summary>The limit applies after decompression. A page of 40 long statuses has about 1 MB.</summary>
    public const int MaxBytes = 16 << 20;

    /// <summary>
    /// A parsed token takes 12 bytes of memory, though it may be one byte of text. A real page has a tenth as many.
    /// </summary>
    private const int MaxTokens = 500_000;

    private const int UsualBytes = 256 << 10;

    private readonly byte[] _buffer;
    private readonly Lazy<JsonDocument?> _document;

    private JsonReply(HttpResponseMessage response, byte[] buffer, int length)
    {
        Status = response.StatusCode;
        Headers = response.Headers;
        Body = buffer.AsMemory(0, length);
        _buffer = buffer;
        _document = new Lazy<JsonDocument?>(() => Parse(Body));
    }

    public HttpStatusCode Status { get; }

    public HttpResponseHeaders Headers { get; }

    public ReadOnlyMemory<byte> Body { get; }

    /// <summary>Undefined when the body is not JSON, or nests too deeply, or has too many tokens.</summary>
    public JsonElement Json => _document.Value?.RootElement ?? default;

    /// <summary>Returns null for a text that is not JSON, nests too deeply, or has too many tokens.</summary>
    public static JsonDocument? Parse(ReadOnlyMemory<byte> json)
    {
        try
        {
            var byteOrderMark = "\uFEFF"u8;
            if (json.Span.StartsWith(byteOrderMark))
            {
                json = json[byteOrderMark.Length..];
            }

            return json.Length > MaxTokens && HasTooManyTokens(json.Span) ? null : JsonDocument.Parse(json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <exception cref="UpstreamException">The body is over the limit.</exception>
    public static async Task<JsonReply> ReadAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        var body = await response.Content.ReadAsStreamAsync(cancellation);
        var buffer = ArrayPool<byte>.Shared.Rent(UsualBytes);
        var length = 0;
        int read;
        while ((read = await body.ReadAsync(buffer.AsMemory(length), cancellation)) > 0)
        {
            length += read;
            if (length >= MaxBytes)
            {
                ArrayPool<byte>.Shared.Return(buffer);
                throw new UpstreamException($"The Mastodon server's answer is larger than {MaxBytes >> 20} MB.");
            }

            if (length == buffer.Length)
            {
                var larger = ArrayPool<byte>.Shared.Rent(2 * length);
                buffer.CopyTo(larger, 0);
                ArrayPool<byte>.Shared.Return(buffer);
                buffer = larger;
            }
        }

        return new JsonReply(response, buffer, length);
    }

    public string? Header(string name) =>
        Headers.NonValidated.TryGetValues(name, out var values) ? values.ToString() : null;

    /// <summary>Where an element of <see cref="Json"/> stands in <see cref="Body"/>.</summary>
    public Range RangeOf(JsonElement element)
    {
        var raw = JsonMarshal.GetRawUtf8Value(element);
        Body.Span.Overlaps(raw, out var offset);
        return offset..(offset + raw.Length);
    }

    public void Dispose()
    {
        if (_document.IsValueCreated)
        {
            _document.Value?.Dispose();
        }

        ArrayPool<byte>.Shared.Return(_buffer);
    }

    private static bool HasTooManyTokens(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json);
        var tokens = 0;
        while (tokens <= MaxTokens && reader.Read())
        {
            tokens++;
        }

        return tokens > MaxTokens;
    }
}
