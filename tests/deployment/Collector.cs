using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Weir.Deployment.Tests;

/// <param name="Scope">The library that made it, such as <c>Npgsql</c>.</param>
internal sealed record Span(string Trace, string Service, string Scope, string Name);

/// <summary>Stands in for Jaeger: it takes OTLP over gRPC. The field numbers are those of opentelemetry/proto/trace/v1.</summary>
internal sealed class Collector : IAsyncDisposable
{
    private const int FrameHeader = 5;

    private readonly ConcurrentQueue<Span> _spans = new();
    private readonly ConcurrentQueue<string> _exports = new();
    private readonly WebApplication _app;

    public Collector()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, Port, endpoint => endpoint.Protocols = HttpProtocols.Http2));
        _app = builder.Build();
        _app.Run(ReceiveAsync);
    }

    public int Port { get; } = FreePorts.Next();

    public IEnumerable<IGrouping<string, Span>> Traces => _spans.GroupBy(span => span.Trace);

    /// <summary>All that has come, as text.</summary>
    public string Exported => string.Concat(_exports);

    public Task StartAsync() => _app.StartAsync();

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private static IEnumerable<ByteString> Fields(ByteString message, int number)
    {
        using var input = message.CreateCodedInput();
        while (input.ReadTag() is not 0 and var tag)
        {
            if (WireFormat.GetTagFieldNumber(tag) == number)
            {
                yield return input.ReadBytes();
            }
            else
            {
                input.SkipLastField();
            }
        }
    }

    private static ByteString At(ByteString message, params int[] path) =>
        path.Aggregate(message, (at, field) => Fields(at, field).First());

    private async Task ReceiveAsync(HttpContext http)
    {
        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body);
        var export = ByteString.CopyFrom(body.ToArray().AsSpan(FrameHeader));
        _exports.Enqueue(export.ToString(Encoding.Latin1));
        var spans =
            from resource in Fields(export, 1)
            let service = Fields(At(resource, 1), 1).Single(attribute => At(attribute, 1).ToStringUtf8() == "service.name")
            from scope in Fields(resource, 2)
            from span in Fields(scope, 2)
            select new Span(
                At(span, 1).ToBase64(), At(service, 2, 1).ToStringUtf8(), At(scope, 1, 1).ToStringUtf8(), At(span, 5).ToStringUtf8());
        spans.ToList().ForEach(_spans.Enqueue);

        http.Response.ContentType = "application/grpc";
        await http.Response.Body.WriteAsync(new byte[FrameHeader]);
        http.Response.AppendTrailer("grpc-status", "0");
    }
}
