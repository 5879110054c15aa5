using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>
/// Marks a viewer's cached edges and network as stale. The crawler does that itself right after its commit, so this
/// matters only when it died in between.
/// </summary>
internal sealed class NetworkChangedHandler(ViewerChangeLog changeLog) : IHandler<NetworkChanged>
{
    public Task HandleAsync(IReadOnlyList<NetworkChanged> events, CancellationToken cancellation)
    {
        // An event that lists new accounts is meant for firehose-ingest, and one without any always goes with it.
        var viewers = events.Where(change => change.Joined.Count == 0)
            .Select(change => AccountId.Of(change.Viewer))
            .ToArray();
        return Task.WhenAll(
            changeLog.AppendAsync(GraphPart.Network, viewers),
            changeLog.AppendAsync(GraphPart.Edges, viewers));
    }
}
