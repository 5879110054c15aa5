using Weir.Contracts.Messages;

namespace Weir.FirehoseIngest.Records;

/// <summary>One post or repost in an account's author feed.</summary>
/// <param name="PostedAt">
/// When the account posted or reposted. A repost of an old post has the repost's time.
/// </param>
/// <param name="IsPinned">
/// Whether it is the pinned post, which stands outside the feed's order by time.
/// </param>
/// <param name="Events">
/// The account's own post or repost, followed by the posts that it refers to.
/// </param>
internal sealed record AuthorFeedItem(DateTimeOffset PostedAt, bool IsPinned, IReadOnlyList<PostCreated> Events);
