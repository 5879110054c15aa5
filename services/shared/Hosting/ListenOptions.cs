using System.ComponentModel.DataAnnotations;

namespace Weir.Shared.Hosting;

/// <summary>The settings under <c>Listen</c>: the address and the ports that a service listens on.</summary>
public sealed class ListenOptions
{
    public string Address { get; set; } = "127.0.0.1";

    /// <summary>The port for health checks and metrics, which must never be public.</summary>
    [Range(1, 65535)]
    public int OpsPort { get; set; } = 9090;

    [Range(1, 65535)]
    public int? HttpPort { get; set; }

    /// <summary>Without TLS there is no protocol negotiation, so gRPC needs a port of its own.</summary>
    [Range(1, 65535)]
    public int? GrpcPort { get; set; }
}
