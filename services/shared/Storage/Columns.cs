namespace Weir.Shared.Storage;

public static class Columns
{
    public static TValue[] Column<TRow, TValue>(this IEnumerable<TRow> rows, Func<TRow, TValue> value) =>
        [.. rows.Select(value)];
}

public static class Statements
{
    public static FormattableString Join(IEnumerable<FormattableString> statements) =>
        SqlText.Expand(SqlText.Join(statements));
}
