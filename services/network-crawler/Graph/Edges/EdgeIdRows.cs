namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>Turns edge ids into a query with the columns <c>from_id</c>, <c>kind</c> and <c>to_id</c>.</summary>
internal static class EdgeIdRows
{
    public static FormattableString Of(IEnumerable<EdgeId> ids)
    {
        // PostgreSQL plans a statement anew each time that it is given a very short array, and for a single block
        // that takes four times as long as the work. One edge is therefore sent as plain values.
        var all = ids.ToList();
        if (all is [var only])
        {
            return $"SELECT {only.FromId} AS from_id, {only.Kind} AS kind, {only.ToId} AS to_id";
        }

        return $"SELECT * FROM {BulkRows.Of(all)} AS ids";
    }
}
