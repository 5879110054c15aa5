namespace Weir.DedupProxy.Tests;

/// <summary>
/// Seeded mixes of boosts, unboosts, unfollows, unread streams, reloads and polls, after which the reader pages through.
/// </summary>
internal sealed class NoPostIsLostTests : ProxyFixture
{
    private const int Seeds = 25;

    [Test]
    public async Task AReaderWhoPagesThroughSeesEveryPostThatTheServerHas([Values("show_first", "filter_all")] string policy)
    {
        await using var proxy = await StartReplicaAsync($"Dedup:Boosts={policy}");
        var hidden = 0;
        var released = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            NewReader();
            using var day = new Day(this, new App(proxy, Reader.Token), new Random(seed));
            for (var step = 0; step < 70; step++)
            {
                await day.StepAsync();
            }

            await day.CloseStreamAsync();
            var onServer = day.Timeline.Select(PostOf).Distinct().ToList();
            var firstPass = await day.PageThroughAsync();
            Assert.That(day.EverPaged.Select(PostOf), Is.SupersetOf(onServer), $"Seed {seed}: a post was never in a page");

            // The first pass has met the place of every entry that has gone, so the next has each post itself.
            var secondPass = await day.PageThroughAsync();
            Assert.That(secondPass.Select(PostOf).Distinct(), Is.EquivalentTo(onServer), $"Seed {seed}: a post is hidden for good");
            hidden += day.Timeline.Count - secondPass.Count;
            released += secondPass.Except(firstPass).Count();
        }

        Assert.That(new[] { hidden, released }, Has.All.Positive, "The seeds must cover both hiding and a late release.");
    }

    private static Status PostOf(Status entry) => entry.Reblog ?? entry;

    /// <summary>One reader's server and app. The app shows only pages, and ignores what its stream brings.</summary>
    private sealed class Day(NoPostIsLostTests test, App app, Random dice) : IDisposable
    {
        private readonly List<Status> _posts = [test.Elsewhere()];
        private readonly Dictionary<string, Status> _entries = [];
        private readonly int _limit = dice.Next(1, 16);
        private StreamReader? _stream;
        private string _newestId = "0";

        /// <summary>What the server has in the home timeline.</summary>
        public List<Status> Timeline { get; } = [];

        public HashSet<Status> EverPaged { get; } = [];

        public async Task StepAsync()
        {
            switch (dice.Next(20))
            {
                case < 7:
                    Add(test.Boosts(_posts[dice.Next(_posts.Count)], 1)[0]);
                    break;
                case < 9:
                    _posts.Add(test.Elsewhere());
                    break;
                case 9 when dice.Next(3) == 0:
                    // This puts what came before out of a refill's reach.
                    test.Posts(60).ForEach(post => Add(post));
                    break;
                case < 11:
                    _posts.Add(Add(test.Posts(1)[0]));
                    break;
                case < 15:
                    RemoveABoost();
                    break;
                case < 17:
                    await ReadAsync("");
                    break;
                case < 19:
                    await ReadAsync($"{(dice.Next(2) == 0 ? "min_id" : "since_id")}={_newestId}");
                    break;
                default:
                    await (_stream is null ? OpenStreamAsync() : CloseStreamAsync());
                    break;
            }
        }

        /// <summary>Pages by id, and like Ice Cubes takes a short page for the end.</summary>
        public async Task<List<Status>> PageThroughAsync()
        {
            var goesUp = dice.Next(3) == 0;
            List<Status> all = [];
            var bound = goesUp ? "min_id=0" : "";
            while (true)
            {
                var page = await ReadAsync(bound);
                all.AddRange(page);
                if (page.Count < _limit)
                {
                    return all;
                }

                bound = goesUp ? $"min_id={page[0].Id}" : $"max_id={page[^1].Id}";
            }
        }

        public async Task CloseStreamAsync()
        {
            if (_stream is null)
            {
                return;
            }

            // Events come in order, so the proxy has dealt with all the others once this one arrives.
            test.Reader.Push("announcement", "last");
            string? line;
            do
            {
                line = await _stream.ReadLineAsync().WaitAsync(Eventually.DefaultLimit);
            }
            while (line is not (null or "data: last"));

            _stream.Dispose();
            _stream = null;
        }

        public void Dispose() => _stream?.Dispose();

        private async Task OpenStreamAsync()
        {
            _stream = await app.OpenEventsAsync("/api/v1/streaming/user");
            await _stream.ReadLineAsync();
        }

        private Status Add(Status entry)
        {
            _entries.Add(entry.Id, entry);
            Timeline.Add(entry);
            return entry;
        }

        private void RemoveABoost()
        {
            var boosts = Timeline.FindAll(entry => entry.Reblog is not null);
            if (boosts.Count == 0)
            {
                return;
            }

            // Each boost has an author of its own.
            var boost = boosts[dice.Next(boosts.Count)];
            Timeline.Remove(boost);
            if (dice.Next(2) == 0)
            {
                boost.Delete();
            }
            else
            {
                test.Reader.Unfollow(boost.Author);
            }
        }

        private async Task<List<Status>> ReadAsync(string bound)
        {
            var ids = (await app.HomeAsync($"limit={_limit}&{bound}")).Ids;
            _newestId = ids.Append(_newestId).MaxBy(id => long.Parse(id, null))!;
            var page = ids.Select(id => _entries[id]).ToList();
            EverPaged.UnionWith(page);
            return page;
        }
    }
}
