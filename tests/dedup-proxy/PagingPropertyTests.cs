using Weir.Simulator.Faults;

namespace Weir.DedupProxy.Tests;

/// <summary>Seeded random timelines, read through the real proxy as apps read them.</summary>
internal sealed class PagingPropertyTests : ProxyFixture
{
    [Test]
    public async Task PagingDeliversEveryPostAndRepeatsOnlyToFillAPage([Values("show_first", "filter_all")] string policy)
    {
        await using var proxy = await StartReplicaAsync($"Dedup:Boosts={policy}");
        var (hidden, fills) = (0, 0);
        for (var seed = 0; seed < 40; seed++)
        {
            NewReader();

            // With no requests to spare, nothing is refilled and pages need fillers.
            var canRefill = seed % 4 != 0;
            Reader.RateLimitRemaining = canRefill ? 299 : 0;
            var dice = new Random(seed);
            var entries = Timeline(dice).ToDictionary(status => status.Id);
            var walk = new Walk(new App(proxy, Reader.Token), Sim.Requests, dice.Next(1, dice.Next(2) == 0 ? 5 : 41), dice);
            await walk.ToTheEndAsync(goesUp: dice.Next(2) == 0);

            var sent = walk.Pages.SelectMany(page => page.Ids).Distinct().Select(id => entries[id]).ToList();
            Assert.That(sent.Select(PostOf).Distinct(), Is.EquivalentTo(entries.Values.Select(PostOf).Distinct()), $"Seed {seed}");

            // The policy allows one entry for each post, or under show_first an original and a boost.
            var (places, known) = (new HashSet<(Status, bool)>(), new HashSet<string>());
            foreach (var (ids, requests) in walk.Pages)
            {
                var repeats = ids.Where(known.Add).Count(
                    id => !places.Add((PostOf(entries[id]), policy == "show_first" && entries[id].Reblog is null)));
                Assert.That(
                    repeats == 0 || !canRefill || (requests == 4 && ids.Length == walk.Limit),
                    $"Seed {seed}: a repeat in a page that needed no filling");
                fills += repeats;
            }

            hidden += entries.Count - sent.Count;
        }

        Assert.That(new[] { hidden, fills }, Has.All.Positive, "The seeds must cover both hiding and filling.");

        static Status PostOf(Status entry) => entry.Reblog ?? entry;
    }

    private List<Status> Timeline(Random dice)
    {
        var (entries, posts, freshness) = (new List<Status>(), new List<Status> { Elsewhere() }, dice.NextDouble() * dice.NextDouble());
        for (var count = dice.Next(70); entries.Count < count;)
        {
            if (dice.NextDouble() >= freshness)
            {
                entries.AddRange(Boosts(posts[dice.Next(posts.Count)], 1));
            }
            else if (dice.Next(2) == 0)
            {
                posts.Add(Elsewhere());
            }
            else
            {
                posts.AddRange(Posts(1));
                entries.Add(posts[^1]);
            }
        }

        return entries;
    }

    /// <summary>Pages by <c>Link</c> or by id at random, reloads at random, and like Ice Cubes takes a short page for the end.</summary>
    private sealed class Walk(App app, RequestLog upstream, int limit, Random dice)
    {
        public int Limit => limit;

        public List<(string[] Ids, int Requests)> Pages { get; } = [];

        public async Task ToTheEndAsync(bool goesUp)
        {
            var start = $"/api/v1/timelines/home?limit={limit}";
            var visited = new List<string> { goesUp ? $"{start}&min_id=0" : start };
            while (await ReadAsync(visited[^1]) is var page && page.Ids.Length >= limit)
            {
                Assert.That(page.Ids, Has.Length.EqualTo(limit).And.Ordered.Descending);
                if (dice.Next(3) == 0)
                {
                    await ReadAsync(visited[dice.Next(visited.Count)]);
                }

                var byId = goesUp ? $"{start}&min_id={page.Ids[0]}" : $"{start}&max_id={page.Ids[^1]}";
                visited.Add(dice.Next(2) == 0 ? byId : page.Link(goesUp ? "prev" : "next")!);
                Assert.That(visited, Has.Count.LessThan(100));
            }
        }

        private async Task<Page> ReadAsync(string url)
        {
            upstream.Clear();
            var page = await app.GetAsync(url);
            Pages.Add((page.Ids, upstream.Count("timelines")));
            return page;
        }
    }
}
