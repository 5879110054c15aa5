using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Graph.Items;
using Weir.Shared.Bus;
using Weir.Shared.Graph;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>Records each share of a link as a signal on that link.</summary>
internal sealed class LinkSharedHandler(SignalWriter signals) : IHandler<LinkShared>
{
    public Task HandleAsync(IReadOnlyList<LinkShared> events, CancellationToken cancellation) =>
        signals.RecordFromFirehoseAsync([.. events.Select(ToSignal)], cancellation);

    private static Signal ToSignal(LinkShared share) => new(SignalKind.Share, share.Account, share.Link, share.At)
    {
        RequestId = BlueskySignals.RequestId($"{share.PostId}", share.Link),
        Source = share.IsFromMember ? ItemSource.Member : ItemSource.Bluesky,
        IsLinkShare = true,
    };
}
