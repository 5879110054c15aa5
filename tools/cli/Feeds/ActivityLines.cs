using Spectre.Console;
using Weir.Cli.Output;
using Weir.V1;
using Profile = Weir.V1.Profile;

namespace Weir.Cli.Feeds;

internal static class ActivityLines
{
    private const int TextLength = 300;
    private const int Named = 3;

    public static void Print(Terminal terminal, Activity activity)
    {
        var author = Words.Account(activity.Creator ?? activity.ActorProfile);
        var notes = string.Join(", ", Notes(activity).Where(note => note.Length > 0));
        terminal.Line((author, Terminal.Strong), ($"  {notes}", Terminal.Faint));
        (string Text, Style Style)[] lines =
        [
            (SafeText.Excerpt(activity.Text, TextLength), Style.Plain),
            (activity.Quoted is { Creator: { } creator } quoted ? Quote(creator, quoted.Text) : "", Terminal.Faint),
            (SafeText.Excerpt(activity.Card?.Title ?? "", TextLength), Style.Plain),
            (activity.Url.Length > 0 || activity.Text.Length > 0 ? activity.Url : activity.Item, Terminal.Address),
        ];
        foreach (var (text, style) in lines.Where(line => line.Text.Length > 0))
        {
            terminal.Line(($"  {text}", style));
        }

        terminal.Line();
    }

    private static string Quote(Profile creator, string text) => $"> {Words.Account(creator)}: {SafeText.Excerpt(text, TextLength)}";

    private static string[] Notes(Activity activity) =>
    [
        Words.Ago(activity.CreatedAt),
        activity.Kind == ActivityKind.Save ? $"saved from {activity.Source}" : "",
        activity.Collections.Count > 0 ? $"in {Words.Count(activity.Collections.Count, "collection")}" : "",
        activity.ReplyTo.Length > 0 ? "a reply" : "",
        activity.RepostCount > 0 ? $"reposted by {Reposters(activity)}" : "",
    ];

    private static string Reposters(Activity activity) =>
        Words.Accounts(activity.RepostedBy.Select(Words.Account), Named, activity.RepostCount);
}
