namespace Weir.Contracts.Messages;

/// <summary>A URL in a post, with the card that the author's app attached to it, if any.</summary>
public sealed record PostLink(string Url, string? Title = null, string? Description = null, string? ImageUrl = null);
