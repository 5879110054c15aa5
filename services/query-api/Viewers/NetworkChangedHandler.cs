using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Viewers;

/// <summary>The crawler notes a change in the log itself. This covers a crawler that died between its commit and that note.</summary>
internal sealed class NetworkChangedHandler(ViewerChangeLog changeLog) : IHandler<NetworkChanged>
{
    public Task HandleAsync(IReadOnlyList<NetworkChanged> events, CancellationToken cancellation)
    {
        var viewers = events.Where(change => change.Joined.Count == 0).Column(change => NameId.Of(change.Viewer));
        return Task.WhenAll(changeLog.AppendAsync(GraphPart.Network, viewers), changeLog.AppendAsync(GraphPart.Edges, viewers));
    }
}
