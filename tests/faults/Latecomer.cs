using Weir.Simulator.Bluesky;

namespace Weir.Faults;

/// <summary>
/// A member who joins while faults strike. Their second degree is large enough to be read from Jetstream's replay, and
/// has shared, reposted and deleted links all through the day before.
/// </summary>
internal sealed class Latecomer
{
    /// <summary>A setting for ingest, which leaves the other members' smaller networks to the AppView.</summary>
    public const int ReplayMinAccounts = 700;

    private const int SecondDegree = 1500;

    private readonly List<(string Url, RepoRecord[] Records)> _shares = [];
    private readonly HashSet<RepoRecord> _deleted = [];

    /// <summary>It writes the past, so it must be made before anything else happens on the network.</summary>
    public Latecomer(BlueskyNetwork bluesky, int seed)
    {
        var random = new Random(seed);
        var far = bluesky.CreateAccounts(SecondDegree);
        var stranger = bluesky.CreateAccount();
        var site = $"{Fresh.Name()}.example";
        var now = DateTimeOffset.UtcNow;
        for (var time = now.AddHours(-25); time < now; time = time.AddMinutes(1))
        {
            bluesky.InThePast(time, () =>
            {
                var url = $"https://{site}/{time.ToUnixTimeSeconds()}";
                var theirs = stranger.Share($"{url}/theirs");
                if (time > now.AddHours(-22))
                {
                    Act(far[random.Next(far.Length)], url, theirs, random);
                }
            });
        }

        Member = bluesky.CreateAccount();
        bluesky.OffStream(() =>
        {
            foreach (var follow in bluesky.CreateAccounts(2))
            {
                Member.Follow(follow);
                Array.ForEach(far, account => follow.Follow(account));
            }
        });
    }

    public Account Member { get; }

    /// <summary>The links that should rank. Each has one sharer.</summary>
    public IEnumerable<string> Links() =>
        _shares.Where(share => !share.Records.Any(_deleted.Contains)).Select(share => share.Url);

    private void Act(Account account, string url, RepoRecord theirs, Random random)
    {
        _shares.Add(random.Next(2) == 0
            ? (url, [account.Share(url)])
            : ($"{url}/theirs", [account.Repost(theirs), theirs]));
        if (random.Next(10) == 0)
        {
            var records = _shares[random.Next(_shares.Count)].Records;
            var record = records[random.Next(records.Length)];
            if (_deleted.Add(record))
            {
                record.Delete();
            }
        }
    }
}
