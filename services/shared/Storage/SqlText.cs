using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Weir.Shared.Storage;

/// <summary>
/// Composes SQL from interpolated strings. An interpolated value always travels as a parameter, unless it is itself
/// a piece of SQL: another <see cref="FormattableString"/>, or <see cref="BulkRows"/>.
/// </summary>
public static partial class SqlText
{
    /// <summary>Marks text as SQL, such as the name of a table. Never pass it text that came from outside.</summary>
    public static FormattableString Raw(string sql) => FormattableStringFactory.Create(sql);

    /// <summary>Makes one command, and so one round trip, of several statements. Only one may return rows.</summary>
    public static FormattableString Join(IEnumerable<FormattableString> statements)
    {
        object[] parts = [.. statements];
        var format = string.Join(";\n", parts.Select((_, index) => Placeholder(index)));
        return FormattableStringFactory.Create(format, parts);
    }

    /// <summary>
    /// Has PostgreSQL use indexes for this statement and for the rest of its transaction. Plans are cached, and one
    /// that was made while a table was small would go on scanning the whole table as it grows, until autovacuum next
    /// analyses it. Use this for a frequent look-up by key in a table that can grow quickly.
    /// </summary>
    public static FormattableString PreferIndexes(FormattableString statement) =>
        $"DO $$ BEGIN SET LOCAL enable_seqscan = off; END $$; {statement}";

    /// <summary>Inlines the nested pieces of SQL, and converts the remaining values to their stored types.</summary>
    public static FormattableString Expand(FormattableString sql)
    {
        List<object?> parameters = [];
        var format = Expand(
            sql, parameters, expanded: new Dictionary<object, string>(ReferenceEqualityComparer.Instance));
        return FormattableStringFactory.Create(format, [.. parameters]);
    }

    /// <summary>Returns the composite format's placeholder for the value at <paramref name="index"/>.</summary>
    internal static string Placeholder(int index) => $"{{{index}}}";

    /// <param name="expanded">
    /// The text of each value met so far, so that a list which is used twice is sent once.
    /// </param>
    private static string Expand(FormattableString sql, List<object?> parameters, Dictionary<object, string> expanded)
    {
        return PlaceholderPattern().Replace(sql.Format, placeholder =>
        {
            var value = sql.GetArgument(int.Parse(placeholder.ValueSpan[1..^1], CultureInfo.InvariantCulture));
            if (value is null or string or ValueType)
            {
                return AddParameter(value);
            }

            if (!expanded.TryGetValue(value, out var text))
            {
                text = value switch
                {
                    FormattableString nested => Expand(nested, parameters, expanded),
                    BulkRows rows => rows.ToSql(AddStoredParameter),
                    _ => AddParameter(value),
                };
                expanded.Add(value, text);
            }

            return text;
        });

        string AddParameter(object? value) => AddStoredParameter(SqlValues.ToStored(value));

        string AddStoredParameter(object? value)
        {
            parameters.Add(value);
            return Placeholder(parameters.Count - 1);
        }
    }

    [GeneratedRegex(@"\{[0-9]+\}")]
    private static partial Regex PlaceholderPattern();
}
