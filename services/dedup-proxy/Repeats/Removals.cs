using Weir.DedupProxy.Linking;
using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Repeats;

/// <summary>What follows when an entry leaves a reader's timelines: another may take its place, and its share goes.</summary>
internal sealed class Removals(Sieve sieve, StatusSharer sharer)
{
    /// <param name="unboosted">The <c>uri</c> of a post whose boost by the reader is gone.</param>
    public Task NoteAsync(Reader reader, string? entryId, string? unboosted = null) =>
        Task.WhenAll(sieve.ReleaseAsync(reader, entryId, unboosted), sharer.WithdrawAsync(reader, entryId, unboosted));
}
