namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Who told Weir of an item, which decides how far it is believed.</summary>
internal enum ItemSource
{
    /// <summary>A member's token. What it says of the item counts for that member alone.</summary>
    Member,

    /// <summary>A public act on Bluesky. The item expires with Bluesky's other content.</summary>
    Bluesky,

    /// <summary>The admin key. The item does not expire, unless it is a Bluesky record.</summary>
    Admin,
}
