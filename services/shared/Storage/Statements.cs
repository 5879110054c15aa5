using System.Globalization;
using System.Runtime.CompilerServices;

namespace Weir.Shared.Storage;

public static class Statements
{
    /// <summary>One command of all the statements, with their values numbered through. Only the last may return rows.</summary>
    public static FormattableString Join(IEnumerable<FormattableString> statements)
    {
        List<string> texts = [];
        List<object?> values = [];
        foreach (var statement in statements)
        {
            object?[] places = [.. Enumerable.Range(values.Count, statement.ArgumentCount).Select(number => $"{{{number}}}")];
            texts.Add(string.Format(CultureInfo.InvariantCulture, statement.Format, places));
            values.AddRange(statement.GetArguments());
        }

        return FormattableStringFactory.Create(string.Join(";\n", texts), [.. values]);
    }
}
