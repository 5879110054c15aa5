using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Follows;
using Weir.Contracts;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Tests;

internal sealed class UpgradeTests
{
    [Test]
    public async Task ThoseWhoWroteToACollectionUnderTheFirstReleaseKeepThatRight()
    {
        await using var environment = await TestEnvironment.CreateAsync();
        var options = new DbContextOptionsBuilder<FanoutDb>();
        options.UseNpgsql(
                $"{environment.Postgres(ServiceNames.ActivityFanout)};Search Path=activity_fanout",
                npgsql => npgsql.MigrationsHistoryTable("migrations", "activity_fanout"))
            .UseWeirConventions();
        await using var db = new FanoutDb(options.Options);
        await db.Database.MigrateAsync("Initial");
        await WriteAsync("did:web:second", "mix", storedDaysAgo: 1, createdDaysAgo: 9);
        await WriteAsync("did:web:first", "mix", storedDaysAgo: 2, createdDaysAgo: 2);
        await WriteAsync("did:web:guest", "at://did:web:host/a.b.c/d", storedDaysAgo: 1, createdDaysAgo: 1);

        await db.Database.MigrateAsync();
        await WriteAsync("did:web:during-upgrade", "mix", storedDaysAgo: 0, createdDaysAgo: 0);

        var mix = TargetId.OfCollection("mix");
        Assert.That(await db.Collections.Select(row => row.Owner).ToListAsync(), Is.EquivalentTo(new[] { "did:web:first", "did:web:host" }));
        Assert.That(
            await db.Collaborators.Where(row => row.CollectionId == mix).Select(row => row.Did).ToListAsync(),
            Is.EquivalentTo(new[] { "did:web:second", "did:web:during-upgrade" }));

        // Release 1.0 inserts through JSON, which puts null in every column that it does not know.
        Task WriteAsync(string actor, string collection, int storedDaysAgo, int createdDaysAgo) => db.ExecuteAsync(
            $"""
            INSERT INTO additions SELECT * FROM json_populate_record(NULL::additions, json_build_object(
                'id', {Random.Shared.NextInt64()}, 'actor_id', 1, 'item_id', 1, 'kind', 1, 'is_removed', false, 'is_looked_up', false,
                'created_at', {DateTimeOffset.UtcNow.AddDays(-createdDaysAgo)}, 'stored_at', {DateTimeOffset.UtcNow.AddDays(-storedDaysAgo)},
                'actor', {actor}, 'item', 'song', 'revision', '', 'collections', ARRAY[{collection}], 'source', 'api', 'text', '', 'url_type', 0))
            """,
            CancellationToken.None);
    }
}
