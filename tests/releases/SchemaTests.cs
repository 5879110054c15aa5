using System.Collections;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Weir.Contracts;
using Weir.Shared.Ids;

namespace Weir.Releases.Tests;

/// <summary>What an earlier release stored opens whole in this one.</summary>
[Parallelizable]
internal sealed class SchemaTests
{
    private const string Definitions = """
        SELECT concat_ws(' ', table_name, column_name, udt_name, is_nullable, is_identity, column_default, collation_name,
            generation_expression) FROM information_schema.columns WHERE table_schema = current_schema
        UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = current_schema
        """;

    private readonly Dictionary<Release, TestEnvironment> _restored = [];
    private TestEnvironment _new = null!;

    private static IEnumerable<TestCaseData> Dumps =>
        from release in Release.All from service in Release.NamesIn(release.Schemas) select new TestCaseData(release, service);

    [OneTimeSetUp]
    public async Task MakeEmptyDatabases()
    {
        _new = await TestEnvironment.CreateAsync();
        foreach (var release in Release.All)
        {
            _restored[release] = await TestEnvironment.CreateAsync();
        }
    }

    [OneTimeTearDown]
    public Task DropThem() => Task.WhenAll(_restored.Values.Append(_new).Select(environment => environment.DisposeAsync().AsTask()));

    [Test]
    public void TheNewestReleaseHasEveryService() =>
        Assert.That(Release.NamesIn(Release.Newest.Schemas), Is.EquivalentTo(ServiceNames.All));

    [TestCaseSource(typeof(ServiceNames), nameof(ServiceNames.All))]
    public async Task TheMigrationsMakeWhatTheModelSays(string service)
    {
        await using var store = new ServiceStore(_new, service);

        Assert.That(store.Db.Database.HasPendingModelChanges(), Is.False, $"Run tools/migration {service} NAME.");
    }

    [TestCaseSource(nameof(Dumps))]
    public async Task AReleasedSchemaMigratesAndEveryValueIsReadBack(Release release, string service)
    {
        await using var store = new ServiceStore(_restored[release], service);
        await store.RunAsync(await File.ReadAllTextAsync(release.DumpOf(service)));
        var stored = new Dictionary<string, List<Dictionary<string, object?>>>();
        foreach (var table in await store.StoredTablesAsync())
        {
            stored[table] = await store.RunAsync($"SELECT * FROM {table}");
        }

        Assert.That(
            await store.Db.Database.GetAppliedMigrationsAsync(),
            Is.Not.Empty.And.SubsetOf(store.Db.Database.GetMigrations()),
            $"A migration of {release} is gone. If that version is not released yet, run tools/freeze {release}.");
        await store.MigrateAsync();

        foreach (var (table, rows) in stored)
        {
            Assert.That(rows, Is.Not.Empty, table);
            Assert.That(
                store.ReadEntities(table).Select(entity => Show(entity, rows[0].Keys)),
                Is.EquivalentTo(rows.Select(row => Show(row, row.Keys))),
                table);
        }

        await using var installed = new ServiceStore(_new, service);
        await installed.MigrateAsync();
        Assert.That(
            await store.ListAsync(Definitions),
            Is.EquivalentTo(await installed.ListAsync(Definitions)),
            $"An upgraded schema differs from a new one, so a migration of {release} has been edited.");
        if (release == Release.Newest)
        {
            Assert.That(stored.Keys, Is.EquivalentTo(await installed.StoredTablesAsync()), "Run tools/freeze for the coming version.");
        }
    }

    // JSON spells a list as an array and an enum as its number, which is how PostgreSQL holds them.
    private static string Show(Dictionary<string, object?> row, IEnumerable<string> columns) => JsonSerializer.Serialize(
        columns.ToDictionary(column => column, column => row.GetValueOrDefault(column, "(no property)") switch
        {
            DateTimeOffset time => time.UtcDateTime,
            ITypedId id => id.Value,
            string json when json.StartsWith("[{", StringComparison.Ordinal) =>
                JsonSerializer.Deserialize<SortedDictionary<string, JsonElement>[]>(json),
            IEnumerable list when list.OfType<ITypedId>().Any() => list.OfType<ITypedId>().Select(id => id.Value),
            var value => value,
        }));
}
