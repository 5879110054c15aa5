namespace Weir.Simulator.Bluesky;

/// <summary>The preview of a link that an app attaches to a post.</summary>
public sealed record LinkCard(string Url, string Title, string Description = "");
