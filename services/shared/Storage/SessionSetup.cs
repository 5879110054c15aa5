using Microsoft.Extensions.Logging;
using Npgsql;
using Weir.Shared.Hosting;

namespace Weir.Shared.Storage;

/// <summary>
/// Gives each new connection the settings that a service depends on, whichever role it signs in as.
/// </summary>
/// <remarks>
/// They are no start-up options, because a pooler such as PgBouncer refuses those. Behind a pooler, a transaction may
/// run in a session that was never set up here, and <c>deploy/roles.sql</c> gives that one the same settings.
/// </remarks>
internal sealed partial class SessionSetup(
    bool preparesStatements, ServiceIdentity service, ILogger<SessionSetup> logger)
{
    // What the role or the connection string's Options have set stands.
    private readonly string _sql = $"""
        SELECT pg_backend_pid(), set_config('search_path', '{service.Schema}', false);
        SELECT set_config(name, wanted, false)
        FROM (VALUES ('jit', 'off'), ('idle_in_transaction_session_timeout', '30s')) AS weir (name, wanted)
        JOIN pg_settings USING (name)
        WHERE source NOT IN ('client', 'user')
        """;

    private bool _hasWarned;

    public void Apply(NpgsqlConnection connection)
    {
        using var command = new NpgsqlCommand(_sql, connection);
        WarnOfPooler(connection, (int)command.ExecuteScalar()!);
    }

    public async Task ApplyAsync(NpgsqlConnection connection)
    {
        await using var command = new NpgsqlCommand(_sql, connection);
        WarnOfPooler(connection, (int)(await command.ExecuteScalarAsync())!);
    }

    /// <summary>A pooler greets its client with a process id that it has made up.</summary>
    private void WarnOfPooler(NpgsqlConnection connection, int backendProcess)
    {
        if (preparesStatements && backendProcess != connection.ProcessID && !Interlocked.Exchange(ref _hasWarned, true))
        {
            LogPooler();
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "PostgreSQL is behind a pooler. If that does not keep prepared statements, as PgBouncer before 1.21 in "
        + "transaction mode does not, add Max Auto Prepare=0 to ConnectionStrings:Postgres.")]
    private partial void LogPooler();
}
