namespace Weir.Shared.Storage;

/// <summary>How much a service can do while PostgreSQL is away.</summary>
public enum DatabaseNeed
{
    /// <summary>It waits for PostgreSQL at the start, and is ready only while that answers.</summary>
    Required,

    /// <summary>It waits for PostgreSQL at the start, and then stays ready through an outage.</summary>
    Survivable,

    /// <summary>It starts and gets ready without PostgreSQL, and migrates when it can.</summary>
    Optional,
}
