using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo;

/// <summary>
/// Creates the demo's people, outlets and member, and the follows between them. Fame and
/// activity follow power laws.
/// </summary>
internal sealed class Population
{
    private const int Size = 260;
    private const int MemberFollows = 28;

    private static readonly string[] GivenNames =
    [
        "Ada", "Amara", "Anouk", "Bao", "Bruno", "Carys", "Dara", "Dev", "Elif", "Emeka",
        "Farah", "Felix", "Greta", "Hana", "Idris", "Ines", "Jonas", "Juno", "Kenji", "Lale",
        "Leon", "Mara", "Mateo", "Nadia", "Noor", "Odile", "Otto", "Priya", "Rafa", "Rosa",
        "Sanna", "Soren", "Tariq", "Thea", "Uma", "Vik", "Wren", "Xiomara", "Yusuf", "Zofia",
    ];

    private static readonly string[] FamilyNames =
    [
        "Alderwick", "Brannock", "Calloway", "Dunmere", "Eskelund", "Farrowby", "Galvani",
        "Hollin", "Ishimori", "Jarrah", "Kestrel", "Lindqvar", "Marchetto", "Nakorn", "Okonde",
        "Pellam", "Quillon", "Rasmuth", "Sandoval", "Tamsworth", "Vantongeren", "Wyndle",
    ];

    private static readonly string[] Trades =
    [
        "Hydrologist", "Bookbinder", "Transit planner", "Compiler engineer", "Science teacher",
        "Cartographer", "Night-shift nurse", "Archivist", "Baker", "Type designer", "Beekeeper",
        "Data reporter", "Translator", "Amateur astronomer",
    ];

    private readonly BlueskyNetwork _network;

    public Population(BlueskyNetwork network, int seed)
    {
        _network = network;
        var random = SeededRandom.For($"{seed}/people");
        People = CreatePeople(random);
        Outlets = CreateOutlets();
        foreach (var person in People)
        {
            var followCount = (int)(12 * random.Pareto(shape: 2, max: 6));
            Follow(person.Account, followCount, random);
            person.Account.Follow(random.Pick(Outlets).Account);
        }

        Member = network.CreateAccount(DemoNetwork.MemberHandle);
        Member.SetProfile("Demo Reader", "The member that the demo starts with.");
        Follow(Member, MemberFollows, random);
        Member.Follow(Outlets[0].Account);
    }

    public Account Member { get; }

    public IReadOnlyList<Person> People { get; }

    public IReadOnlyList<Outlet> Outlets { get; }

    private static string Slug(string name) => name.Replace("The ", "").Replace(" ", "").ToLowerInvariant();

    private List<Person> CreatePeople(Random random)
    {
        var names = GivenNames.SelectMany(given => FamilyNames.Select(family => $"{given} {family}")).ToArray();
        random.Shuffle(names);

        var people = new List<Person>();
        foreach (var name in names.Take(Size))
        {
            var account = CreateAccount(name, $"{random.Pick(Trades)} in {random.Pick(Publications.Towns)}.");
            var fame = random.Pareto(shape: 1.1, max: 40);
            var activity = random.Pareto(shape: 1.8, max: 6);
            people.Add(new Person(account, fame, activity));
        }

        return people;
    }

    private List<Outlet> CreateOutlets()
    {
        var outlets = new List<Outlet>();
        foreach (var publication in Publications.All)
        {
            var account = CreateAccount(publication.Name, "An invented publication.");
            outlets.Add(new Outlet(publication, account, Slug(publication.Name)));
        }

        return outlets;
    }

    private Account CreateAccount(string name, string description)
    {
        var account = _network.CreateAccount($"{Slug(name)}.test");
        account.SetProfile(name, description);
        return account;
    }

    private void Follow(Account follower, int count, Random random)
    {
        // The set starts with the follower, so that nobody follows themselves.
        var taken = new HashSet<Account> { follower };
        while (taken.Count <= count)
        {
            var account = random.Pick(People, person => person.Fame).Account;
            if (taken.Add(account))
            {
                follower.Follow(account);
            }
        }
    }
}
