namespace Weir.Simulator.Demo;

/// <summary>The texts of the posts that the demo's people write.</summary>
internal static class PostTexts
{
    public static readonly string[] AboutALink =
    [
        "Worth ten minutes of your morning.",
        "I did not expect to care about this, and now I can think of nothing else.",
        "The last paragraph is the whole story.",
        "Sending this to everyone I work with.",
        "More reporting like this, please.",
        "Not sure I buy the conclusion, but the details are wonderful.",
        "This is the explanation I have wanted for years.",
        "Saving this for the train home.",
        "Quietly the best thing I have read this week.",
        "Well, this changes my weekend plans.",
        "Come for the headline, stay for the diagrams.",
        "I have questions, mostly about how to get involved.",
        "Good news, for once.",
    ];

    public static readonly (string Text, string Picture, string Tag)[] WithAPicture =
    [
        ("The view from the early ferry, for", "Low sun over grey water", "mornings"),
        ("A front page if ever I saw one,", "Hills in four shades of green", "walking"),
        ("Painted this over lunch. Your move,", "A small landscape in flat colours", "sketchbook"),
    ];

    public static readonly string[] WithoutALink =
    [
        "The library had the book. The library always has the book.",
        "Three hours of debugging, one missing comma.",
        "First frost this morning, and the whole street smells of toast.",
        "A heron has attended every one of my meetings today.",
        "Reminder that the long way home is also a way home.",
        "Made soup. Will be insufferable about it until Thursday.",
        "My sourdough starter has outlived two laptops.",
        "Today I learned that the office plant is plastic. I watered it for a year.",
    ];
}
