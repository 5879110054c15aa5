using System.Net;
using Weir.Simulator.Faults;

namespace Weir.Simulator;

/// <summary>The settings of a <see cref="Simulation"/>. The defaults suit a test.</summary>
public sealed record SimulationOptions
{
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>The port to listen on. Zero takes any free port.</summary>
    public int Port { get; init; }

    /// <summary>
    /// How many Jetstream hosts there are. Each host after the first has a free port and
    /// sequence numbers of its own.
    /// </summary>
    public int JetstreamHosts { get; init; } = 1;

    /// <summary>Decides the DIDs, and which events the random faults affect.</summary>
    public int Seed { get; init; } = 1;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>
    /// Whether <see cref="RequestLog"/> keeps requests. Turn it off for a long run, because the
    /// log only grows.
    /// </summary>
    public bool LogRequests { get; init; } = true;
}
