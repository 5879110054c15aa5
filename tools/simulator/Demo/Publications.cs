namespace Weir.Simulator.Demo;

/// <summary>The invented publications of the demo, and the invented towns that they write about.</summary>
internal static class Publications
{
    public static readonly string[] Towns =
    [
        "Port Ansel", "Vellmar Bay", "Orrow", "Skelby", "New Tarn", "Halvik", "Brindlemouth",
        "Castermere", "Ludwell", "Marrowgate", "Isk",
    ];

    public static readonly Publication[] All =
    [
        new Publication("The Harbour Ledger",
        [
            new Headline(
                "{town} made its buses free. A year on, the shops are full",
                "Ridership rose by {n}%. The surprise was who began to walk."),
            new Headline(
                "The night ferry to {town} is back after {n} years",
                "A crew of nine, one rebuilt engine and a waiting list into spring."),
            new Headline(
                "How {town} cut its rents by legalising the corner flat",
                "One paragraph of the zoning code did what three plans could not."),
            new Headline(
                "A library in {town} now lends tools, seeds and a telescope",
                "The most borrowed item is a ladder. The second is a cake tin."),
            new Headline(
                "{town} dug up a car park and found its river",
                "Buried for a century, it now keeps {n} streets from flooding."),
            new Headline(
                "The four-day week reaches the {town} shipyard",
                "Output held steady. Applications for apprenticeships tripled."),
            new Headline(
                "Residents of {town} wrote their own budget. It balanced",
                "Chosen by lot, {n} people spent six Saturdays on it."),
            new Headline(
                "Why every clock in {town} was four minutes slow",
                "A substation, a dispute and a very patient watchmaker."),
        ]),
        new Publication("Field Notes",
        [
            new Headline(
                "Beavers have done in two years what {town} planned for ten",
                "Their {n} dams held back the wettest winter on record."),
            new Headline(
                "The moss that remembers droughts",
                "Dried for {n} years in a museum drawer, it turned green in an afternoon."),
            new Headline(
                "Octopuses off {town} are building a second city",
                "Divers counted {n} dens, and what looks a lot like a rubbish tip."),
            new Headline(
                "What {n} years of one woman's frog counts tell us",
                "Her notebooks are the longest record of their kind."),
            new Headline(
                "Crows can hold a grudge, and teach it to their young",
                "A study in {town} followed one rubber mask for a decade."),
            new Headline(
                "A lost apple turns up behind a garage in {town}",
                "It tastes of pears and keeps until April."),
            new Headline(
                "The seagrass is coming back, a sack of seed at a time",
                "Volunteers have replanted {n} hectares of the estuary."),
            new Headline(
                "Bumblebees take the long way when the view is better",
                "Tiny radar tags reveal routes that nobody predicted."),
        ]),
        new Publication("Stack Trace",
        [
            new Headline(
                "We deleted {n}% of our code and nobody noticed",
                "What a year of measuring taught us about the features we loved."),
            new Headline(
                "The bug that only happened on Wednesdays",
                "A story of log rotation, a long weekday name and one byte too few."),
            new Headline(
                "A database in {n} kilobytes, explained line by line",
                "Pages, a log and a B-tree are all that you need."),
            new Headline(
                "Your queue is not slow, it is full",
                "An illustrated guide to back-pressure."),
            new Headline(
                "The spreadsheet that runs the port of {town}",
                "It has {n} tabs, one author and no bugs that anyone will admit to."),
            new Headline(
                "I ran my website from a solar panel for a year",
                "It was down for {n} hours, all of them in December."),
            new Headline(
                "Boring technology, ten years later",
                "The team that chose the dull option reports back."),
            new Headline(
                "What a tide table knows about distributed clocks",
                "Harbour masters solved this problem first."),
        ]),
        new Publication("Long Table",
        [
            new Headline(
                "The {town} bakery that pays by the weather",
                "On wet days the bread is cheaper and the queue is longer."),
            new Headline(
                "In praise of the {n}-minute onion",
                "There is no short cut, and that is the point."),
            new Headline(
                "One pot of soup has been simmering in {town} since 1974",
                "Three generations explain what goes in, and what never does."),
            new Headline(
                "School lunch in {town} is now the best table in town",
                "Parents have started asking whether they can book."),
            new Headline(
                "The last salt rakers of {town}",
                "Six weeks of summer decide the whole year."),
            new Headline(
                "We cooked {n} pots of beans so that you need not soak yours",
                "The results upset everyone's grandmother."),
            new Headline(
                "How a tinned fish became a luxury",
                "A short history of the sardine's second life."),
            new Headline(
                "A map of the world in dumplings",
                "Every culture folds one, and the pleats tell you who taught whom."),
        ]),
        new Publication("Parallax",
        [
            new Headline(
                "An amateur in {town} has found a comet with a borrowed lens",
                "It will be visible to the naked eye for {n} nights."),
            new Headline(
                "A probe that fell silent {n} years ago just called home",
                "Engineers came out of retirement to read the message."),
            new Headline(
                "The shape that tiles a floor and never repeats",
                "A retired printer found it with scissors and card."),
            new Headline(
                "{town} turned off its street lights and got the Milky Way",
                "Crime did not rise. Hotel bookings did."),
            new Headline(
                "Why ice is slippery, finally",
                "The textbook answer has been wrong for a very long time."),
            new Headline(
                "A battery made of rust has run for {n} days",
                "It is heavy, slow and cheap, which is just what the grid wants."),
            new Headline(
                "The quietest room on Earth is under a hill near {town}",
                "Physicists go there to listen for almost nothing."),
            new Headline(
                "Moon dust makes surprisingly good bricks",
                "All it takes is sunlight and a very large lens."),
        ]),
        new Publication("Marginalia Review",
        [
            new Headline(
                "The typeface that was thrown in the harbour",
                "A diver in {town} has recovered {n} of its letters."),
            new Headline(
                "She answered every letter for {n} years",
                "The archive of a children's author fills a barn."),
            new Headline(
                "Against the summary",
                "Some things take three hundred pages because they take three hundred pages."),
            new Headline(
                "A language with {n} speakers has a hit song",
                "Teenagers in {town} are asking their grandparents for the words."),
            new Headline(
                "The mapmaker who hid a village in every sheet",
                "One of them now has a post office."),
            new Headline(
                "What medieval scribes complained about",
                "Cold hands, bad ink and a cat."),
            new Headline(
                "The cinema in {town} that shows one film a year",
                "People plan their holidays around it."),
            new Headline(
                "How to read a building",
                "Start with the drainpipes."),
        ]),
    ];
}
