using Spectre.Console;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Feeds;

/// <summary>
/// Prints one activity of a feed: who made it and when, then its text, quote and link.
/// </summary>
internal static class ActivityLines
{
    private const int MaxTextLength = 300;
    private const int MaxNamedReposters = 3;

    public static void Print(Terminal terminal, Activity activity)
    {
        var author = Format.Account(activity.Creator ?? activity.ActorProfile);
        terminal.Line((author, Terminal.Bold), ($"  {Notes(activity)}", Terminal.Dim));

        PrintDetail(terminal, Excerpt(activity.Text), Style.Plain);
        if (activity.Quoted?.Creator is { } quotedAuthor)
        {
            PrintDetail(terminal, $"> {Format.Account(quotedAuthor)}: {Excerpt(activity.Quoted.Text)}", Terminal.Dim);
        }

        PrintDetail(terminal, Excerpt(activity.Card?.Title ?? ""), Style.Plain);

        // An app's own activity may have nothing to show but the name of its item.
        var hasContent = activity.Url.Length > 0 || activity.Text.Length > 0;
        PrintDetail(terminal, hasContent ? activity.Url : activity.Item, Terminal.Address);
        terminal.Line();
    }

    private static void PrintDetail(Terminal terminal, string text, Style style)
    {
        if (text.Length > 0)
        {
            terminal.Line($"  {text}", style);
        }
    }

    private static string Excerpt(string text) => SafeText.Excerpt(text, MaxTextLength);

    private static string Notes(Activity activity)
    {
        List<string> notes = [Format.Ago(activity.CreatedAt)];
        if (activity.Kind == ActivityKind.Save)
        {
            notes.Add($"saved from {activity.Source}");
        }

        if (activity.Collections.Count > 0)
        {
            notes.Add($"in {Format.Count(activity.Collections.Count, "collection")}");
        }

        if (activity.ReplyTo.Length > 0)
        {
            notes.Add("a reply");
        }

        if (activity.RepostCount > 0)
        {
            var names = activity.RepostedBy.Select(Format.Account);
            notes.Add($"reposted by {Format.Accounts(names, MaxNamedReposters, activity.RepostCount)}");
        }

        return string.Join(", ", notes);
    }
}
