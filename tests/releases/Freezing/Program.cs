using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using Npgsql;
using Weir.Contracts;
using Weir.Contracts.Messages;

namespace Weir.Releases.Tests.Freezing;

/// <summary>Writes the messages and the schemas of one release.</summary>
internal static partial class Program
{
    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static async Task<int> Main(string[] arguments)
    {
        try
        {
            await FreezeAsync(new Release(arguments.Single()));
            return 0;
        }
        catch (Exception error)
        {
            // Left unhandled, it would end the process before its servers had been stopped.
            Console.Error.WriteLine(error);
            return 1;
        }
    }

    private static async Task FreezeAsync(Release release)
    {
        Directory.CreateDirectory(release.Messages);
        foreach (var type in Routes.Receivers.Keys)
        {
            await File.WriteAllTextAsync(release.SampleOf(type.Name), SampleMessages.Of(type).ToJsonString(Readable) + "\n");
        }

        Directory.CreateDirectory(release.Schemas);
        await using var servers = await OwnServers.StartAsync();
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        foreach (var service in ServiceNames.All)
        {
            await using var store = new ServiceStore(environment, service);
            await store.MigrateAsync();
            await SampleRows.InsertAsync(store);
            await File.WriteAllTextAsync(release.DumpOf(service), await DumpAsync(new(environment.Postgres(service)), store.Schema));
        }
    }

    private static async Task<string> DumpAsync(NpgsqlConnectionStringBuilder database, string schema)
    {
        var dump = await Tool.RunAsync(
            "pg_dump",
            [
                $"--host={database.Host}", $"--port={database.Port}", $"--username={database.Username}", $"--schema={schema}",
                "--no-owner", "--no-privileges", "--encoding=UTF8", "--column-inserts", "--rows-per-insert=10", database.Database!,
            ],
            environment: new Dictionary<string, string> { ["PGPASSWORD"] = database.Password!, ["PGTZ"] = "UTC" });
        return Unwanted().Replace(dump, "");
    }

    /// <summary>Comments, blank lines, what only psql or some versions of PostgreSQL know, and the schema, which is there.</summary>
    [GeneratedRegex(@"^((--|\\|SET |SELECT pg_catalog\.set_config|CREATE SCHEMA ).*)?\n", RegexOptions.Multiline)]
    private static partial Regex Unwanted();
}
