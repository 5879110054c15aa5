using System.Reflection;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;
using Weir.Shared.Hosting;
using Weir.Shared.Storage;

namespace Weir.Releases.Tests;

/// <summary>One service's own context and migrator, under its own role, without the workers that would change its rows.</summary>
internal sealed class ServiceStore : IAsyncDisposable
{
    private readonly WebApplication _host;
    private readonly IServiceScope _scope;

    public ServiceStore(TestEnvironment environment, string service)
    {
        var context = Assembly.Load($"Weir.{string.Concat(service.Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..]))}")
            .GetTypes()
            .Single(type => type.IsSubclassOf(typeof(ServiceDb)));
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.Configuration["ConnectionStrings:Postgres"] = environment.Postgres(service);
        builder.Services.AddSingleton(new ServiceIdentity(service));
        var add = typeof(DatabaseSetup).GetMethod(nameof(DatabaseSetup.AddDatabase))!.MakeGenericMethod(context);
        add.Invoke(null, [builder, .. add.GetParameters().Skip(1).Select(parameter => parameter.DefaultValue)]);
        _host = builder.Build();
        _scope = _host.Services.CreateScope();
    }

    public string Schema => _host.Services.GetRequiredService<ServiceIdentity>().Schema;

    public ServiceDb Db => _scope.ServiceProvider.GetRequiredService<ServiceDb>();

    public IEnumerable<ITable> Tables => Db.Model.GetRelationalModel().Tables;

    public Task MigrateAsync() =>
        Task.WhenAll(_host.Services.GetServices<IHostedService>().OfType<IHostedLifecycleService>().Select(m => m.StartingAsync(default)));

    /// <summary>Runs SQL past EF Core, and returns each row by its columns' names.</summary>
    public async Task<List<Dictionary<string, object?>>> RunAsync(string sql, params IEnumerable<object?> parameters)
    {
        await using var command = _host.Services.GetRequiredService<NpgsqlDataSource>().CreateCommand(sql);
        command.Parameters.AddRange(parameters.Select(value => new NpgsqlParameter { Value = value ?? DBNull.Value }).ToArray());
        await using var reader = await command.ExecuteReaderAsync();
        var rows = new List<Dictionary<string, object?>>();
        while (await reader.ReadAsync())
        {
            rows.Add(Enumerable.Range(0, reader.FieldCount).ToDictionary(reader.GetName, at => reader.IsDBNull(at) ? null : reader[at]));
        }

        return rows;
    }

    /// <summary>The first column of each row.</summary>
    public async Task<List<string>> ListAsync(string sql) => [.. (await RunAsync(sql)).Select(row => $"{row.Values.First()}")];

    /// <summary>The tables that PostgreSQL has, but for the history of migrations.</summary>
    public Task<List<string>> StoredTablesAsync() =>
        ListAsync("SELECT tablename FROM pg_tables WHERE schemaname = current_schema AND tablename <> 'migrations'");

    /// <summary>Reads a table as the service's entities, and returns each by its columns' names.</summary>
    public List<Dictionary<string, object?>> ReadEntities(string name)
    {
        var table = Tables.SingleOrDefault(table => table.Name == name) ?? throw new AssertionException($"No entity reads {name}.");
        var set = typeof(DbContext).GetMethod(nameof(DbContext.Set), Type.EmptyTypes)!
            .MakeGenericMethod(table.EntityTypeMappings.First().TypeBase.ClrType);
        return
        [
            .. ((IEnumerable<object>)set.Invoke(Db, null)!).Select(entity => table.Columns.ToDictionary(
                column => column.Name, column => ValueOf(column, entity))),
        ];

        // A column without a property of its own holds a list of records as JSON.
        object? ValueOf(IColumn column, object entity) => column.PropertyMappings is [var mapping, ..]
            ? mapping.Property.GetGetter().GetClrValueUsingContainingEntity(entity)
            : JsonSerializer.Serialize(table.EntityTypeMappings.First().TypeBase.GetComplexProperties()
                .Single(list => list.ComplexType.GetContainerColumnName() == column.Name).GetGetter().GetClrValueUsingContainingEntity(entity));
    }

    public async ValueTask DisposeAsync()
    {
        _scope.Dispose();
        await _host.DisposeAsync();
    }
}
