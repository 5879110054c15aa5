using System.Net;

namespace Weir.Simulator;

public sealed record SimulationOptions
{
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>Zero takes a free port.</summary>
    public int Port { get; init; }

    /// <summary>Hosts after the first get a free port and sequence numbers of their own.</summary>
    public int JetstreamHosts { get; init; } = 1;

    /// <summary>Decides the DIDs and where random faults strike.</summary>
    public int Seed { get; init; } = 1;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Off for a long run, where the log would only grow.</summary>
    public bool LogRequests { get; init; } = true;
}
