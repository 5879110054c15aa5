namespace Weir.Bench;

/// <summary>Pieces of SQL for filling tables directly, which is far faster than the API.</summary>
internal static class SeedSql
{
    /// <summary>Returns SQL that gives a text expression the same id as <c>NameId.Of</c> does.</summary>
    public static string NameId(string text) =>
        $"('x' || left(encode(sha256(convert_to({text}, 'UTF8')), 'hex'), 16))::bit(64)::bigint";
}
