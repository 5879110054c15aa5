using System.Buffers;
using System.IO.Compression;
using System.IO.Pipelines;

namespace Weir.DedupProxy.Forwarding;

/// <summary>Writes the body of a response that the proxy has read, and perhaps changed.</summary>
internal static class ResponseBodies
{
    /// <summary>
    /// Sends the parts as one body, compressed if the app accepts that. The server's ETag no longer fits, and is
    /// dropped.
    /// </summary>
    public static async Task SendAsync(this HttpResponse response, IReadOnlyList<ReadOnlyMemory<byte>> parts)
    {
        var headers = response.Headers;
        var accepted = response.HttpContext.Request.GetTypedHeaders().AcceptEncoding;
        headers.ETag = default;
        headers.Append("Vary", "Accept-Encoding");
        if (headers.ContentEncoding.Count == 0 && accepted.Any(coding => coding.Value == "gzip" && coding.Quality != 0))
        {
            headers.ContentEncoding = "gzip";
            headers.ContentLength = null;
            await using var gzip = new GZipStream(response.Body, CompressionLevel.Fastest, leaveOpen: true);
            await WriteAsync(PipeWriter.Create(gzip, new StreamPipeWriterOptions(minimumBufferSize: 64 << 10)), parts);
            return;
        }

        headers.ContentLength = parts.Sum(part => part.Length);
        await response.StartAsync();
        await WriteAsync(response.BodyWriter, parts);
    }

    private static ValueTask WriteAsync(PipeWriter writer, IReadOnlyList<ReadOnlyMemory<byte>> parts)
    {
        foreach (var part in parts)
        {
            writer.Write(part.Span);
        }

        return writer.CompleteAsync();
    }
}
