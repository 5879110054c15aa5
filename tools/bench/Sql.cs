
namespace Weir.Bench;

internal static class Sql
{
    /// <summary><c>NameId</c> of a text expression, for seeding tables far faster than the API could.</summary>
    public static string NameId(string text) => $"('x' || left(encode(sha256(convert_to({text}, 'UTF8')), 'hex'), 16))::bit(64)::bigint";
}
