using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Repeats;

/// <summary>Which of the candidates a page sends, and what the reader has seen once it has.</summary>
/// <param name="Sent">
/// For each of the first candidates, whether it is sent or hidden. The candidates after these are left for the next
/// page.
/// </param>
/// <param name="Seen">The reader's state afterwards, for the posts of those first candidates.</param>
/// <param name="Edits">How many of the sent entries bring an edit that the reader has not had.</param>
internal sealed record PageDecision(bool[] Sent, IReadOnlyDictionary<SeenPostId, SeenPost> Seen, int Edits)
{
    public int SentCount => Sent.Count(isSent => isSent);
}
