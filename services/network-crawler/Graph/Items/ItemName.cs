using Weir.Shared.Atproto;
using Weir.Shared.Links;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Reads what an item's name alone tells about it.</summary>
internal static class ItemName
{
    /// <summary>Returns the DID in an AT-URI, or null for any other name.</summary>
    public static string? AuthorOf(string? name)
    {
        var authority = AtUri.Parse(name)?.Authority;
        return authority is not null && Syntax.IsDid(authority) ? authority : null;
    }

    public static bool IsLink(string name) => name.StartsWith("https://", StringComparison.Ordinal);

    public static string? SiteOf(string name) => IsLink(name) ? LinkIdentity.Of(name)?.Site : null;
}
