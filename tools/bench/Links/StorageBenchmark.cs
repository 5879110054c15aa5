using Weir.Shared.Ids;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;
using Weir.TestSupport;

namespace Weir.Bench.Links;

/// <summary>
/// 72 hours of one member's network at 10,000 posts and reposts an hour, through the real services. The mix is Bluesky's: half are
/// reposts, a sixth of the posts have a link, and 7 in 100 quote another.
/// </summary>
internal sealed class StorageBenchmark : IBenchmark
{
    private const int Follows = 343;
    private const int SecondDegree = 10_000;
    private const int PerHour = 10_000;
    private const int Hours = 72;

    public string Name => "storage";

    public string Summary => "The database's size for one member with 343 follows and 10,000 second-degree accounts, 72 h kept.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var rig = await BenchStack.StartAsync();
        var (bluesky, random) = (rig.World.Bluesky, new Random(1));
        var (member, people) = (bluesky.CreateAccount(), bluesky.CreateAccounts(Follows + SecondDegree));
        bluesky.OffStream(() =>
        {
            Array.ForEach(people[..Follows], follow => member.Follow(follow));
            foreach (var (index, account) in people.Index().Skip(Follows))
            {
                account.SetProfile($"Person {index}");
                Array.ForEach([people[index % Follows], people[(index + 1) % Follows]], source => source.Follow(account));
            }
        });
        await rig.JoinAsync(member, people.Length + 1).WaitAsync(cancellation);

        List<RepoRecord> posts = [];
        var start = DateTimeOffset.UtcNow.AddHours(0.5 - Hours);
        for (var hour = 0; hour < Hours; hour++)
        {
            cancellation.ThrowIfCancellationRequested();
            bluesky.OffStream(() => Enumerable.Range(0, PerHour).ToList().ForEach(i => Act(start.AddHours(hour + (0.4 * i / PerHour)))));
            await rig.World.Jetstream.SendAsync(new Burst([.. bluesky.History.TakeLast(PerHour)]));

            var marker = $"https://marker.example/{hour}";
            people[0].Share(marker);
            await Eventually.That(
                () => rig.Stack.QueryAsync<string>("SELECT url FROM query_api.links WHERE id = $1", NameId.Of(marker)),
                NUnit.Framework.Is.Not.Empty,
                TimeSpan.FromMinutes(5));
            if (hour + 1 is 7 or Hours)
            {
                await ReportAsync(report, rig.Stack, hour + 1);
            }
        }

        // Reposts and links go mostly to what is recent.
        void Act(DateTimeOffset at)
        {
            var (author, roll) = (people[random.Next(people.Length)], random.Next(200));
            var earlier = posts.Count == 0 ? null : posts[^(1 + (int)(Math.Pow(random.NextDouble(), 3) * Math.Min(posts.Count, PerHour)))];
            if (roll < 100 && earlier is not null)
            {
                author.Repost(earlier, at);
                return;
            }

            var story = Math.Max(0, (posts.Count / 8) - (int)(Math.Pow(random.NextDouble(), 2) * 500));
            var card = new LinkCard($"https://news.example/2026/01/a-story-with-a-slug-of-the-usual-length-{story}", Words(70), Words(150));
            posts.Add(author.Post(new PostDraft(Words(120))
            {
                Card = roll >= 183 ? card : null,
                Quoted = roll is >= 176 and < 183 ? earlier : null,
                At = at,
            }));
        }

        string Words(int length) => new(random.GetItems<char>("etaoinshrdlu  ", length));
    }

    private static async Task ReportAsync(Report report, WeirStack stack, int hours)
    {
        var tables = await stack.QueryAsync<string>(
            "SELECT relid::regclass || ' ' || pg_size_pretty(pg_total_relation_size(relid)) "
                + "FROM pg_stat_user_tables ORDER BY pg_total_relation_size(relid) DESC LIMIT 6");
        Report.Progress(string.Join(", ", tables));
        var megabytes = (await stack.QueryAsync<long>("SELECT pg_database_size(current_database())"))[0] / 1e6;
        report.Add(
            $"Database after {hours} h",
            $"{megabytes:0} MB",
            target: hours == Hours ? "300 MB" : "",
            met: hours == Hours ? megabytes < 300 : null);
    }
}
