using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Repeats;

/// <summary>What is stored about a reader, as far as it bears on some <see cref="Candidates"/>.</summary>
/// <param name="Posts">What the reader has seen of the candidates' posts.</param>
/// <param name="StreamWasReadUpTo">
/// The position of the entry that a poll names, if the app can have it only from a stream.
/// </param>
/// <param name="HasEntriesFurtherOn">
/// For candidates that may be the timeline's last, whether an entry was once delivered beyond them.
/// </param>
internal sealed record ReaderHistory(
    IReadOnlyDictionary<SeenPostId, SeenPost> Posts, string? StreamWasReadUpTo, bool HasEntriesFurtherOn);
