using Weir.Shared.Ids;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;
using Weir.TestSupport;

namespace Weir.Bench.Links;

/// <summary>
/// Measures the database after 72 hours of one member's network, at 10,000 posts and reposts an hour,
/// have gone through the real services.
/// </summary>
internal sealed class StorageBenchmark : IBenchmark
{
    private const int Follows = 343;
    private const int SecondDegree = 10_000;
    private const int Hours = 72;
    private const int EarlyReportHours = 7;

    public string Name => "storage";

    public string Summary =>
        "The database's size for one member with 343 follows and 10,000 second-degree accounts, 72 h kept.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var bench = await BenchStack.StartAsync();
        var bluesky = bench.Simulation.Bluesky;
        var member = bluesky.CreateAccount();
        var people = bluesky.CreateAccounts(Follows + SecondDegree);
        bluesky.OffStream(() => BuildNetwork(member, people));
        await bench.JoinAsync(member, filterSize: people.Length + 1).WaitAsync(cancellation);

        var workload = new StorageWorkload(people);
        var start = DateTimeOffset.UtcNow.AddHours(0.5 - Hours);
        for (var hour = 0; hour < Hours; hour++)
        {
            cancellation.ThrowIfCancellationRequested();
            bluesky.OffStream(() => workload.WriteHour(start.AddHours(hour)));
            var burst = new Burst([.. bluesky.History.TakeLast(StorageWorkload.RecordsPerHour)]);
            await bench.Simulation.Jetstream.SendAsync(burst);

            // The marker follows the burst in the stream, so its link shows that the burst has arrived.
            var marker = $"https://marker.example/{hour}";
            people[0].Share(marker);
            await WaitForLinkAsync(bench.Stack, marker);

            var hoursStored = hour + 1;
            if (hoursStored is EarlyReportHours or Hours)
            {
                await ReportSizeAsync(report, bench.Stack, hoursStored);
            }
        }
    }

    /// <summary>The member follows the first people, and two of those follow each of the others.</summary>
    private static void BuildNetwork(Account member, Account[] people)
    {
        foreach (var followed in people[..Follows])
        {
            member.Follow(followed);
        }

        for (var index = Follows; index < people.Length; index++)
        {
            var account = people[index];
            account.SetProfile($"Person {index}");
            people[index % Follows].Follow(account);
            people[(index + 1) % Follows].Follow(account);
        }
    }

    private static async Task WaitForLinkAsync(WeirStack stack, string url) => await Eventually.That(
        () => stack.QueryAsync<string>("SELECT url FROM query_api.links WHERE id = $1", NameId.Of(url)),
        NUnit.Framework.Is.Not.Empty,
        TimeSpan.FromMinutes(5));

    private static async Task ReportSizeAsync(Report report, WeirStack stack, int hours)
    {
        var largestTables = await stack.QueryAsync<string>(
            """
            SELECT relid::regclass || ' ' || pg_size_pretty(pg_total_relation_size(relid))
            FROM pg_stat_user_tables ORDER BY pg_total_relation_size(relid) DESC LIMIT 6
            """);
        Report.Progress(string.Join(", ", largestTables));

        var bytes = await stack.QueryAsync<long>("SELECT pg_database_size(current_database())");
        var megabytes = bytes.Single() / 1e6;
        var hasTarget = hours == Hours;
        report.Add(
            $"Database after {hours} h",
            $"{megabytes:0} MB",
            target: hasTarget ? "300 MB" : "",
            met: hasTarget ? megabytes < 300 : null);
    }
}
