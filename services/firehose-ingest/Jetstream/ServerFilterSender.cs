using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.Shared.Atproto;
using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Sends the DID filter to the server and keeps it up to date there, when
/// <c>Jetstream:FilterOnServer</c> is set. A socket accepts a limited number of DIDs, so a
/// large filter is partitioned over several.
/// </summary>
internal sealed class ServerFilterSender(DidFilterCache filter, IOptions<JetstreamOptions> options, TimeProvider clock)
{
    /// <summary>
    /// This leaves room for the filter to grow, and for the partitions to be uneven.
    /// </summary>
    private const int PlannedDidsPerSocket = 9000;

    public int SocketsNeeded => Math.Max(1, (filter.Count + PlannedDidsPerSocket - 1) / PlannedDidsPerSocket);

    /// <summary>
    /// Sends each socket its DIDs whenever they change. It returns when they no longer fit the
    /// sockets.
    /// </summary>
    public async Task RunAsync(IReadOnlyList<FrameSocket> sockets, CancellationToken cancellation)
    {
        var sentDids = new Dictionary<FrameSocket, HashSet<string>>();
        FilterVersion? sentVersion = null;
        while (true)
        {
            if (filter.Version != sentVersion)
            {
                sentVersion = filter.Version;
                var partitions = PartitionFilter(sockets);
                if (partitions.Any(partition => partition.Count() > Subscription.MaxDids))
                {
                    return;
                }

                foreach (var socket in sockets)
                {
                    var dids = partitions[socket].ToHashSet();
                    if (!sentDids.TryGetValue(socket, out var previous) || !previous.SetEquals(dids))
                    {
                        sentDids[socket] = dids;
                        await socket.SendAsync(options.Value.MainSubscription().UpdateFor(dids), cancellation);
                    }
                }
            }

            await Task.Delay(DidFilterRefreshWorker.Interval, clock, cancellation);
        }
    }

    // A DID's socket depends on its hash alone. It never moves to another socket when other
    // DIDs come and go, so none of its events is lost in a move.
    private ILookup<FrameSocket, string> PartitionFilter(IReadOnlyList<FrameSocket> sockets)
    {
        // The server closes a socket that sends it a malformed DID.
        var dids = filter.Entries.Select(entry => entry.Did).Where(Syntax.IsDid);
        return dids.ToLookup(did => sockets[(int)((uint)did.GetHashCode() % sockets.Count)]);
    }
}
