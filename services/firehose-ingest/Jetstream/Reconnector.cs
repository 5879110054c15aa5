using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Status;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Keeps a session going for ever, on the most preferred host that works.</summary>
internal sealed partial class Reconnector(
    Session session,
    Dictionaries dictionaries,
    StreamState state,
    IOptions<JetstreamOptions> options,
    TimeProvider clock,
    ILogger<Reconnector> logger)
{
    /// <summary>A session that lasted this long was no failure to connect, even if the stream was quiet.</summary>
    private static readonly TimeSpan Settled = TimeSpan.FromSeconds(20);

    public async Task RunAsync(Outflow outflow, CancellationToken cancellation)
    {
        var hosts = options.Value.ParsedHosts();
        for (var turn = 0; ;)
        {
            var (host, before, started) = (hosts[turn], state.Cursor, clock.GetTimestamp());
            var cause = await VisitAsync(host, outflow, cancellation);
            var progressed = state.Cursor.Time > before.Time;
            state.FailedConnects = progressed || clock.GetElapsedTime(started) > Settled ? 0 : state.FailedConnects + 1;
            turn = progressed ? 0 : (turn + 1) % hosts.Count;

            var pause = Backoff.After(Math.Max(0, state.FailedConnects - 1), options.Value.ReconnectSeconds, Random.Shared.NextDouble());
            LogEnded(host, cause, Math.Round(pause.TotalSeconds, 1));
            await Task.Delay(pause, clock, cancellation);
        }
    }

    /// <summary>Stays with a host through the refusals that have a remedy, each once, and returns why it left.</summary>
    private async Task<string> VisitAsync(JetstreamHost host, Outflow outflow, CancellationToken cancellation)
    {
        var (byTime, refetched) = (false, false);
        while (true)
        {
            try
            {
                await session.RunAsync(host, byTime ? state.Cursor with { Seq = 0 } : state.Cursor, outflow, cancellation);
                return "The filter needs more sockets.";
            }
            catch (Exception error)
            {
                cancellation.ThrowIfCancellationRequested();
                switch ((error.GetBaseException() as StreamFaultException)?.Error)
                {
                    case StreamFaultException.CursorTooOld or StreamFaultException.FutureCursor when !byTime:
                        byTime = true;
                        break;
                    case StreamFaultException.UnknownZstdDictionary when !refetched:
                        dictionaries.Forget(host);
                        refetched = true;
                        break;
                    default:
                        return error is OperationCanceledException ? "It did not answer in time." : error.GetBaseException().Message;
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Not connected to {Host}: {Cause} Trying again in {Seconds} s")]
    private partial void LogEnded(JetstreamHost host, string cause, double seconds);
}
