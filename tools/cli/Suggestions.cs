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

    /// <summary>The Levenshtein distance, a row of its table at a time.</summary>
    private static int EditsBetween(string from, string to)
    {
        int[] above = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (var letter in from)
        {
            var row = new int[to.Length + 1];
            row[0] = above[0] + 1;
            for (var column = 1; column <= to.Length; column++)
            {
                var replaced = above[column - 1] + (letter == to[column - 1] ? 0 : 1);
                row[column] = Math.Min(replaced, Math.Min(above[column], row[column - 1]) + 1);
            }

            above = row;
        }

        return above[^1];
    }
}
