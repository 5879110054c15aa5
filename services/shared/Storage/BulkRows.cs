namespace Weir.Shared.Storage;

/// <summary>
/// The one way to send many rows in a statement. Interpolated into SQL, it stands for a subquery that has a column
/// for each public property of the row type, named in snake_case. Each column travels as one array parameter.
/// <code>
/// var rows = BulkRows.Of(accounts.Select(account => new { account.Id, account.Did }));
/// await db.ExecuteAsync($"INSERT INTO accounts ({rows.Columns}) SELECT * FROM {rows} AS incoming", cancellation);
/// </code>
/// </summary>
public sealed class BulkRows
{
    private readonly IReadOnlyList<BulkColumn> _columns;
    private readonly List<object> _rows;

    private BulkRows(IReadOnlyList<BulkColumn> columns, List<object> rows)
    {
        _columns = columns;
        _rows = rows;
    }

    public int Count => _rows.Count;

    /// <summary>The names of the columns, with commas between, for the column list of an <c>INSERT</c>.</summary>
    public FormattableString Columns => SqlText.Raw(ColumnList);

    private string ColumnList => string.Join(", ", _columns.Select(column => column.Name));

    public static BulkRows Of<TRow>(IEnumerable<TRow> rows)
        where TRow : notnull => new(BulkColumn.AllOf(typeof(TRow)), [.. rows.Cast<object>()]);

    /// <summary>Returns the <c>SET</c> list of an upsert that replaces every column with the incoming value.</summary>
    public FormattableString SetAllExcept(params IReadOnlyCollection<string> keptColumns)
    {
        var assignments = _columns
            .Where(column => !keptColumns.Contains(column.Name.Trim('"')))
            .Select(column => $"{column.Name} = excluded.{column.Name}");
        return SqlText.Raw(string.Join(", ", assignments));
    }

    /// <param name="addParameter">Adds a parameter to the statement, and returns its placeholder.</param>
    internal string ToSql(Func<object, string> addParameter)
    {
        var selected = string.Join(", ", _columns.Select(column => column.Name + column.Cast));
        var arrays = string.Join(", ", _columns.Select(column => addParameter(column.ValuesOf(_rows))));
        return $"(SELECT {selected} FROM unnest({arrays}) AS bulk ({ColumnList}))";
    }
}
