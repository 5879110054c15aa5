using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Weir.Shared.Hosting;

/// <summary>Opens a service's ports, each with the one protocol that it serves.</summary>
internal static class Listeners
{
    public static void AddListeners(this WebApplicationBuilder builder)
    {
        builder.Services.AddSettings<ListenOptions>("Listen")
            .Validate(
                listen => IPAddress.TryParse(listen.Address, out _),
                "Setting Listen:Address: It must be an IP address.");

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
