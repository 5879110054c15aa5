using Npgsql;

namespace Weir.TestSupport;

public static class SqlQueries
{
    /// <inheritdoc cref="TestEnvironment.QueryAsync"/>
    public static Task<List<T>> QueryAsync<T>(this WeirStack stack, string sql, params object[] parameters) =>
        QueryAsync<T>(stack.Servers.PostgresAsAdministrator(Servers.ServerAddresses.DefaultName), sql, parameters);

    public static async Task<List<T>> QueryAsync<T>(string connectionString, string sql, params object[] parameters)
    {
        await using var database = NpgsqlDataSource.Create(connectionString);
        await using var command = database.CreateCommand(sql);
        command.CommandTimeout = 0;
        command.Parameters.AddRange(parameters.Select(value => new NpgsqlParameter { Value = value }).ToArray());
        await using var reader = await command.ExecuteReaderAsync();
        var values = new List<T>();
        while (await reader.ReadAsync())
        {
            values.Add(reader.GetFieldValue<T>(0));
        }

        return values;
    }
}
