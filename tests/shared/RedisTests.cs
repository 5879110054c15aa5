using Microsoft.Extensions.Logging.Abstractions;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.Shared.Tests;

internal sealed class RedisTests
{
    private TestEnvironment _environment = null!;

    [OneTimeSetUp]
    public async Task Start() => _environment = await TestEnvironment.CreateAsync();

    [OneTimeTearDown]
    public ValueTask Stop() => _environment.DisposeAsync();

    [Test]
    public async Task ReplicasShareOneBudgetForEachHost()
    {
        var (one, two, host) = (new RateBudget(_environment.Redis), new RateBudget(_environment.Redis), Fresh.Name());

        Assert.That(await one.TryWaitTurnAsync(host, 0.01, TimeSpan.Zero, default), Is.True);
        Assert.That(await two.TryWaitTurnAsync(host, 0.01, TimeSpan.FromSeconds(1), default), Is.False);
        Assert.That(await two.TryWaitTurnAsync(Fresh.Name(), 0.01, TimeSpan.Zero, default), Is.True);
    }

    [Test]
    public async Task AShorterPauseDoesNotEndALongerOne()
    {
        var (budget, host) = (new RateBudget(_environment.Redis), Fresh.Name());
        await budget.PauseAsync(host, TimeSpan.FromMinutes(5));
        await budget.PauseAsync(host, TimeSpan.FromMilliseconds(1));

        Assert.That(await budget.TryWaitTurnAsync(host, 1000, TimeSpan.FromSeconds(30), default), Is.False);
    }

    [Test]
    public async Task ALockHasOneHolder()
    {
        var (locks, name) = (new Locks(_environment.Redis, NullLogger<Locks>.Instance), Fresh.Name());
        var held = await locks.TryAcquireAsync(name, TimeSpan.Zero, default);

        Assert.That(await locks.TryAcquireAsync(name, TimeSpan.Zero, default), Is.Null);
        await Locks.ReleaseAsync(held);
        await using var next = await locks.TryAcquireAsync(name, TimeSpan.FromSeconds(5), default);
        Assert.That(next, Is.Not.Null);
    }

    [Test]
    public async Task AFilterCountsAsLostWhenAnyPartOfItIsEvicted(
        [Values("weir:filter", "weir:filter:inner", "weir:filter:version")] string key, [Values] bool cameAsChange)
    {
        var store = new DidFilterStore(_environment.Redis);
        FilterEntry[] entries = [new("did:plc:a", FilterTier.Inner), new("did:plc:b", FilterTier.Outer)];
        await store.ReplaceAsync(cameAsChange ? [] : entries);
        Assert.That(await store.ApplyAsync(cameAsChange ? entries : []), Is.True);
        Assert.That(await store.VersionAsync(), Is.Not.Null);

        await _environment.Redis.KeyDeleteAsync(key);

        Assert.That(await store.ApplyAsync([new FilterEntry("did:plc:c", FilterTier.Inner)]), Is.False);
        Assert.That(await store.VersionAsync(), Is.Null);
    }

    [Test]
    public async Task AFilterThatWasEmptiedOrThatAnEarlierReleaseWroteIsNotLost()
    {
        var store = new DidFilterStore(_environment.Redis);
        await store.ReplaceAsync([new FilterEntry("did:plc:a", FilterTier.Inner)]);
        await store.ApplyAsync([new FilterEntry("did:plc:a", FilterTier.None)]);
        Assert.That((await store.VersionAsync())?.Step, Is.EqualTo(1));

        await _environment.Redis.HashDeleteAsync("weir:filter:version", ["all", "inner"]);
        Assert.That((await store.VersionAsync())?.Step, Is.EqualTo(1));
    }

    [Test]
    public async Task TheChangeLogTellsWhatChangedOrThatItCannotTell()
    {
        var log = new ViewerChangeLog(_environment.Redis);
        var first = await log.ReadAsync(null);
        await log.AppendAsync(GraphPart.Edges, [new AccountId(1), new AccountId(-2), new AccountId(1)]);
        var second = await log.ReadAsync(first.Position);
        await _environment.EmptyRedisAsync();
        await log.AppendAsync(GraphPart.Edges, [new AccountId(3)]);

        Assert.That(first.Changes, Is.Null);
        Assert.That(second.Changes!.Single().Ids.Select(id => id.Value), Is.EqualTo(new long[] { 1, -2 }));
        Assert.That((await log.ReadAsync(second.Position)).Changes, Is.Null);
    }
}
