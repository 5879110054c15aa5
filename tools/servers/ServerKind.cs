namespace Weir.Servers;

/// <summary>How PostgreSQL, RabbitMQ and Redis are run.</summary>
public enum ServerKind
{
    /// <summary>The installed programs run with Weir's own data folder and ports.</summary>
    Private,

    /// <summary>Each server runs in a container.</summary>
    Docker,
}
