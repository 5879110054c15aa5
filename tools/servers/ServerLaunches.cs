using Weir.Servers.Processes;

namespace Weir.Servers;

/// <summary>How to run each server, as a private instance or in Docker.</summary>
internal sealed record ServerLaunches(
    Launch Postgres,
    Launch RabbitMq,
    Launch Redis,
    Launch? ErlangPortMapper = null);
