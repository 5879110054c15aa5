namespace Weir.Contracts.Messages;

/// <summary>What is needed to draw a post, beyond its text and its link.</summary>
public sealed record PostDetails(IReadOnlyList<PostMedia> Media, IReadOnlyList<PostSpan> Spans);

/// <summary>An image or a video.</summary>
/// <param name="ContentId">The blob's id, from which its addresses are made.</param>
public sealed record PostMedia(string ContentId, string Alt, bool IsVideo = false);

/// <summary>
/// A part of a post's text that mentions an account, is a hashtag, or is a link. One of those is set.
/// </summary>
/// <param name="Start">In UTF-16 code units, as <paramref name="Length"/> is.</param>
public sealed record PostSpan(int Start, int Length, string? Did = null, string? Tag = null, string? Url = null);
