namespace Weir.Cli;

/// <summary>Guesses which command a mistyped word was meant to be.</summary>
internal static class Suggestions
{
    private const int MaxEdits = 2;

    /// <summary>Returns the nearest of the names, or null if none is near.</summary>
    public static string? For(string typed, IEnumerable<string> names) => names
        .Select(name => (Name: name, Edits: EditsBetween(typed.ToLowerInvariant(), name)))
        .Where(guess => guess.Edits <= MaxEdits || guess.Name.StartsWith(typed, StringComparison.OrdinalIgnoreCase))
        .OrderBy(guess => guess.Edits)
        .Select(guess => guess.Name)
        .FirstOrDefault();

    /// <summary>Counts the letters that are added, dropped or replaced. Swapping two neighbours is one edit.</summary>
    private static int EditsBetween(string from, string to)
    {
        int[] twoAbove = [];
        int[] above = [.. Enumerable.Range(0, to.Length + 1)];
        for (var line = 1; line <= from.Length; line++)
        {
            var row = new int[to.Length + 1];
            row[0] = line;
            for (var column = 1; column <= to.Length; column++)
            {
                var replaced = above[column - 1] + (from[line - 1] == to[column - 1] ? 0 : 1);
                row[column] = Math.Min(replaced, Math.Min(above[column], row[column - 1]) + 1);

                if (line > 1 && column > 1 && from[line - 1] == to[column - 2] && from[line - 2] == to[column - 1])
                {
                    row[column] = Math.Min(row[column], twoAbove[column - 2] + 1);
                }
            }

            (twoAbove, above) = (above, row);
        }

        return above[^1];
    }
}
