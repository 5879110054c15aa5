using System.Net.WebSockets;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Atproto;
using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>One stay on one host: a socket, or several when the server filters. If one fails, all end.</summary>
internal sealed class Session(
    Dialer dialer, FrameReader reader, FilterMirror filter, StreamState state, IOptions<JetstreamOptions> options, TimeProvider clock)
{
    /// <summary>No host keeps less than this.</summary>
    private static readonly TimeSpan ShortestLookback = TimeSpan.FromHours(24);

    private readonly JetstreamOptions _options = options.Value;

    /// <summary>Throws why it ended, unless that is because the filter needs more sockets.</summary>
    public async Task RunAsync(JetstreamHost host, Cursor start, Outflow outflow, CancellationToken cancellation)
    {
        using var session = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<FrameSocket> sockets = [];
        List<Task> tasks = [];
        try
        {
            while (sockets.Count < (_options.FilterOnServer ? ServerFilter.SocketsFor(filter.Count) : 1))
            {
                sockets.Add(await dialer.OpenAsync(host, start, cancellation));
            }

            // On a filtered socket a late first frame is no sign of a gap, so only the cursor's age can tell.
            var expectsOverlap = !_options.FilterOnServer || clock.GetUtcNow() - start.Time > ShortestLookback;
            var lanes = sockets.ConvertAll(_ => new Lane(host, start, expectsOverlap, reader, outflow, state));
            state.Connected(host, lanes);
            tasks.AddRange(lanes.Zip(sockets, (lane, socket) => Task.Run(() => lane.RunAsync(socket, session.Token))));
            tasks.AddRange(lanes.Select(lane => WatchAsync(lane, session.Token)));
            tasks.AddRange(_options.FilterOnServer ? [SendFilterAsync(sockets, session.Token)] : []);
            await await Task.WhenAny(tasks);
        }
        finally
        {
            await session.CancelAsync();
            await Task.WhenAll(tasks).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            sockets.ForEach(socket => socket.Dispose());
            state.Disconnected();
        }
    }

    /// <summary>A server can stop sending and leave the socket open, and even answer pings.</summary>
    private async Task WatchAsync(Lane lane, CancellationToken cancellation)
    {
        const int Looks = 4;

        // A few accounts can rightly be silent for much longer than the whole network.
        var limit = TimeSpan.FromSeconds(_options.IdleSeconds * (_options.FilterOnServer ? 10 : 1));
        for (var (seen, silentLooks) = (0L, 0); silentLooks < Looks;)
        {
            await Task.Delay(limit / Looks, clock, cancellation);
            var now = lane.SignsOfLife;
            (seen, silentLooks) = (now, now == seen ? silentLooks + 1 : 0);
        }

        throw new StreamFaultException($"It sent no event for {limit.TotalSeconds} s.");
    }

    private async Task SendFilterAsync(List<FrameSocket> sockets, CancellationToken cancellation)
    {
        var sent = new HashSet<string>?[sockets.Count];
        for (FilterVersion? version = null; ; await Task.Delay(FilterSync.Interval, clock, cancellation))
        {
            if (filter.Version == version)
            {
                continue;
            }

            // One malformed DID would close the socket.
            version = filter.Version;
            var shares = ServerFilter.Spread(filter.Entries.Select(entry => entry.Did).Where(Syntax.IsDid), sockets.Count);
            if (shares.Any(share => share.Count() > ServerFilter.MaxDids))
            {
                return;
            }

            foreach (var (index, frames) in sockets.Index().Where(socket => sent[socket.Index]?.SetEquals(shares[socket.Index]) != true))
            {
                sent[index] = [.. shares[index]];
                var update = ServerFilter.OptionsUpdate(dialer.WantedCollections, shares[index]);
                await frames.Socket.SendAsync(update, WebSocketMessageType.Text, endOfMessage: true, cancellation);
            }
        }
    }
}
