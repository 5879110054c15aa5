using System.Globalization;

namespace Weir.Simulator.Demo;

/// <param name="Stories">Each is a title and a summary, parted by a bar.</param>
internal sealed record Desk(string Outlet, string[] Stories);

/// <summary>Invented news from invented places.</summary>
internal static class Headlines
{
    public static readonly string[] Towns =
    [
        "Port Ansel", "Vellmar Bay", "Orrow", "Skelby", "New Tarn", "Halvik", "Brindlemouth", "Castermere", "Ludwell", "Marrowgate", "Isk",
    ];

    public static readonly Desk[] Desks =
    [
        new("The Harbour Ledger",
        [
            "{town} made its buses free. A year on, the shops are full|Ridership rose by {n}%. The surprise was who began to walk.",
            "The night ferry to {town} is back after {n} years|A crew of nine, one rebuilt engine and a waiting list into spring.",
            "How {town} cut its rents by legalising the corner flat|One paragraph of the zoning code did what three plans could not.",
            "A library in {town} now lends tools, seeds and a telescope|The most borrowed item is a ladder. The second is a cake tin.",
            "{town} dug up a car park and found its river|Buried for a century, it now keeps {n} streets from flooding.",
            "The four-day week reaches the {town} shipyard|Output held steady. Applications for apprenticeships tripled.",
            "Residents of {town} wrote their own budget. It balanced|Chosen by lot, {n} people spent six Saturdays on it.",
            "Why every clock in {town} was four minutes slow|A substation, a dispute and a very patient watchmaker.",
        ]),
        new("Field Notes",
        [
            "Beavers have done in two years what {town} planned for ten|Their {n} dams held back the wettest winter on record.",
            "The moss that remembers droughts|Dried for {n} years in a museum drawer, it turned green in an afternoon.",
            "Octopuses off {town} are building a second city|Divers counted {n} dens, and what looks a lot like a rubbish tip.",
            "What {n} years of one woman's frog counts tell us|Her notebooks are the longest record of their kind.",
            "Crows can hold a grudge, and teach it to their young|A study in {town} followed one rubber mask for a decade.",
            "A lost apple turns up behind a garage in {town}|It tastes of pears and keeps until April.",
            "The seagrass is coming back, a sack of seed at a time|Volunteers have replanted {n} hectares of the estuary.",
            "Bumblebees take the long way when the view is better|Tiny radar tags reveal routes that nobody predicted.",
        ]),
        new("Stack Trace",
        [
            "We deleted {n}% of our code and nobody noticed|What a year of measuring taught us about the features we loved.",
            "The bug that only happened on Wednesdays|A story of log rotation, a long weekday name and one byte too few.",
            "A database in {n} kilobytes, explained line by line|Pages, a log and a B-tree are all that you need.",
            "Your queue is not slow, it is full|An illustrated guide to back-pressure.",
            "The spreadsheet that runs the port of {town}|It has {n} tabs, one author and no bugs that anyone will admit to.",
            "I ran my website from a solar panel for a year|It was down for {n} hours, all of them in December.",
            "Boring technology, ten years later|The team that chose the dull option reports back.",
            "What a tide table knows about distributed clocks|Harbour masters solved this problem first.",
        ]),
        new("Long Table",
        [
            "The {town} bakery that pays by the weather|On wet days the bread is cheaper and the queue is longer.",
            "In praise of the {n}-minute onion|There is no short cut, and that is the point.",
            "One pot of soup has been simmering in {town} since 1974|Three generations explain what goes in, and what never does.",
            "School lunch in {town} is now the best table in town|Parents have started asking whether they can book.",
            "The last salt rakers of {town}|Six weeks of summer decide the whole year.",
            "We cooked {n} pots of beans so that you need not soak yours|The results upset everyone's grandmother.",
            "How a tinned fish became a luxury|A short history of the sardine's second life.",
            "A map of the world in dumplings|Every culture folds one, and the pleats tell you who taught whom.",
        ]),
        new("Parallax",
        [
            "An amateur in {town} has found a comet with a borrowed lens|It will be visible to the naked eye for {n} nights.",
            "A probe that fell silent {n} years ago just called home|Engineers came out of retirement to read the message.",
            "The shape that tiles a floor and never repeats|A retired printer found it with scissors and card.",
            "{town} turned off its street lights and got the Milky Way|Crime did not rise. Hotel bookings did.",
            "Why ice is slippery, finally|The textbook answer has been wrong for a very long time.",
            "A battery made of rust has run for {n} days|It is heavy, slow and cheap, which is just what the grid wants.",
            "The quietest room on Earth is under a hill near {town}|Physicists go there to listen for almost nothing.",
            "Moon dust makes surprisingly good bricks|All it takes is sunlight and a very large lens.",
        ]),
        new("Marginalia Review",
        [
            "The typeface that was thrown in the harbour|A diver in {town} has recovered {n} of its letters.",
            "She answered every letter for {n} years|The archive of a children's author fills a barn.",
            "Against the summary|Some things take three hundred pages because they take three hundred pages.",
            "A language with {n} speakers has a hit song|Teenagers in {town} are asking their grandparents for the words.",
            "The mapmaker who hid a village in every sheet|One of them now has a post office.",
            "What medieval scribes complained about|Cold hands, bad ink and a cat.",
            "The cinema in {town} that shows one film a year|People plan their holidays around it.",
            "How to read a building|Start with the drainpipes.",
        ]),
    ];

    /// <summary>A desk takes its stories in turn, so that one headline does not come twice in half a day.</summary>
    public static (string Title, string Description) Write(Desk desk, long turn, Random dice)
    {
        var parts = desk.Stories[turn % desk.Stories.Length]
            .Replace("{town}", dice.Pick(Towns))
            .Replace("{n}", dice.Next(21, 64).ToString(CultureInfo.InvariantCulture))
            .Split('|');
        return (parts[0], parts[1]);
    }
}
