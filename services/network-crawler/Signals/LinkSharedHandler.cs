using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Graph;
using Weir.V1;

namespace Weir.NetworkCrawler.Signals;

internal sealed class LinkSharedHandler(SignalWriter signals) : IHandler<LinkShared>
{
    public Task HandleAsync(IReadOnlyList<LinkShared> events, CancellationToken cancellation) => signals.RecordFromFirehoseAsync(
        events.Column(share => new Signal(SignalKind.Share, share.Account, share.Link, share.At)
        {
            RequestId = BlueskySignals.RequestId($"{share.PostId}", share.Link),
            IsFromFirehose = true,
        }),
        cancellation);
}
