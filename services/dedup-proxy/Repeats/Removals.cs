using Weir.DedupProxy.Linking;
using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// What follows when an entry leaves a reader's timelines: another may take its place, and its share goes.
/// </summary>
internal sealed class Removals(RepeatFilter filter, StatusSharer sharer)
{
    /// <param name="unboosted">The <c>uri</c> of a post whose boost by the reader is gone.</param>
    public async Task NoteAsync(Reader reader, string? entryId, string? unboosted = null)
    {
        // The release waits for the reader's last page to be recorded, and the withdrawal finds their boost in that
        // record.
        await filter.ReleaseAsync(reader, entryId, unboosted);
        await sharer.WithdrawAsync(reader, entryId, unboosted);
    }
}
