using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo;

internal sealed record Person(Account Account, double Fame, double Activity);

internal sealed record Outlet(Account Account, string Name, string Site);

/// <summary>Who is in the demo and whom they follow. Fame and activity follow power laws.</summary>
internal sealed class Population
{
    private const int Size = 260;
    private const int MemberFollows = 28;

    private static readonly string[] GivenNames =
    [
        "Ada", "Amara", "Anouk", "Bao", "Bruno", "Carys", "Dara", "Dev", "Elif", "Emeka", "Farah", "Felix", "Greta", "Hana", "Idris",
        "Ines", "Jonas", "Juno", "Kenji", "Lale", "Leon", "Mara", "Mateo", "Nadia", "Noor", "Odile", "Otto", "Priya", "Rafa", "Rosa",
        "Sanna", "Soren", "Tariq", "Thea", "Uma", "Vik", "Wren", "Xiomara", "Yusuf", "Zofia",
    ];

    private static readonly string[] FamilyNames =
    [
        "Alderwick", "Brannock", "Calloway", "Dunmere", "Eskelund", "Farrowby", "Galvani", "Hollin", "Ishimori", "Jarrah", "Kestrel",
        "Lindqvar", "Marchetto", "Nakorn", "Okonde", "Pellam", "Quillon", "Rasmuth", "Sandoval", "Tamsworth", "Vantongeren", "Wyndle",
    ];

    private static readonly string[] Trades =
    [
        "Hydrologist", "Bookbinder", "Transit planner", "Compiler engineer", "Science teacher", "Cartographer", "Night-shift nurse",
        "Archivist", "Baker", "Type designer", "Beekeeper", "Data reporter", "Translator", "Amateur astronomer",
    ];

    private readonly BlueskyNetwork _network;

    public Population(BlueskyNetwork network, int seed)
    {
        _network = network;
        var dice = Dice.For($"{seed}/people");
        var names = GivenNames.SelectMany(_ => FamilyNames, (given, family) => $"{given} {family}").ToArray();
        dice.Shuffle(names);
        People = [.. names.Take(Size).Select(name =>
            new Person(Join(name, $"{dice.Pick(Trades)} in {dice.Pick(Headlines.Towns)}."), dice.Pareto(1.1, 40), dice.Pareto(1.8, 6)))];
        Outlets = [.. Headlines.Desks.Select(desk =>
            new Outlet(Join(desk.Outlet, "An invented publication."), desk.Outlet, Slug(desk.Outlet)))];
        foreach (var person in People)
        {
            Follow(person.Account, (int)(12 * dice.Pareto(2, 6)), dice);
            person.Account.Follow(dice.Pick(Outlets).Account);
        }

        Member = network.CreateAccount(DemoNetwork.MemberHandle);
        Member.SetProfile("Demo Reader", "The member that the demo starts with.");
        Follow(Member, MemberFollows, dice);
        Member.Follow(Outlets[0].Account);
    }

    public Account Member { get; }

    public IReadOnlyList<Person> People { get; }

    public IReadOnlyList<Outlet> Outlets { get; }

    private static string Slug(string name) => name.Replace("The ", "").Replace(" ", "").ToLowerInvariant();

    private Account Join(string name, string description)
    {
        var account = _network.CreateAccount($"{Slug(name)}.test");
        account.SetProfile(name, description);
        return account;
    }

    private void Follow(Account follower, int count, Random dice)
    {
        var followed = new HashSet<Account> { follower };
        while (followed.Count <= count)
        {
            var account = dice.Pick(People, person => person.Fame).Account;
            if (followed.Add(account))
            {
                follower.Follow(account);
            }
        }
    }
}
