using System.ComponentModel.DataAnnotations;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Weir.Shared.Hosting;

public sealed class ListenOptions
{
    public string Address { get; set; } = "127.0.0.1";

    /// <summary>Health and metrics. Never public.</summary>
    [Range(1, 65535)]
    public int OpsPort { get; set; } = 9090;

    [Range(1, 65535)]
    public int? HttpPort { get; set; }

    /// <summary>Without TLS there is no protocol negotiation, so gRPC needs a port of its own.</summary>
    [Range(1, 65535)]
    public int? GrpcPort { get; set; }
}

internal static class Listeners
{
    public static void AddListeners(this WebApplicationBuilder builder)
    {
        builder.Services.AddSettings<ListenOptions>("Listen")
            .Validate(listen => IPAddress.TryParse(listen.Address, out _), "Setting Listen:Address: It must be an IP address.");

        builder.Services.AddOptions<KestrelServerOptions>().Configure<IOptions<ListenOptions>>((kestrel, options) =>
        {
            var address = IPAddress.Parse(options.Value.Address);
            kestrel.AddServerHeader = false;
            Listen(options.Value.OpsPort, HttpProtocols.Http1);
            Listen(options.Value.HttpPort, HttpProtocols.Http1);
            Listen(options.Value.GrpcPort, HttpProtocols.Http2);

            void Listen(int? port, HttpProtocols protocols)
            {
                if (port is { } number)
                {
                    kestrel.Listen(address, number, endpoint => endpoint.Protocols = protocols);
                }
            }
        });
    }
}
