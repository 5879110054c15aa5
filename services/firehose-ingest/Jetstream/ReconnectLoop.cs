using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Delivery;
using Weir.FirehoseIngest.Status;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Connects to Jetstream again whenever a connection ends. After a connection that brought
/// events it returns to the most preferred host, and otherwise it tries the next one.
/// </summary>
internal sealed partial class ReconnectLoop(
    JetstreamClient client,
    ZstdDictionaryCache dictionaries,
    StreamState state,
    IOptions<JetstreamOptions> options,
    TimeProvider clock,
    ILogger<ReconnectLoop> logger)
{
    /// <summary>
    /// A connection that lasted this long does not count as failed, even if it brought no
    /// events.
    /// </summary>
    private static readonly TimeSpan StableConnectionAge = TimeSpan.FromSeconds(20);

    /// <summary>Keeps reading the stream until it is cancelled.</summary>
    public async Task RunAsync(EventDispatcher dispatcher, CancellationToken cancellation)
    {
        var hosts = options.Value.ParseHosts();
        var hostIndex = 0;
        while (true)
        {
            var host = hosts[hostIndex];
            var cursorBefore = state.Cursor;
            var startedAt = clock.GetTimestamp();
            var cause = await ReadFromHostAsync(host, dispatcher, cancellation);

            var madeProgress = state.Cursor.Time > cursorBefore.Time;
            var wasStable = clock.GetElapsedTime(startedAt) > StableConnectionAge;
            state.FailedConnects = madeProgress || wasStable ? 0 : state.FailedConnects + 1;
            hostIndex = madeProgress ? 0 : (hostIndex + 1) % hosts.Count;

            var earlierFailures = Math.Max(0, state.FailedConnects - 1);
            var delay = Backoff.After(earlierFailures, options.Value.ReconnectSeconds, Random.Shared.NextDouble());
            LogDisconnected(host, cause, Math.Round(delay.TotalSeconds, 1));
            await Task.Delay(delay, clock, cancellation);
        }
    }

    /// <summary>
    /// Reads from one host, and returns why that ended as a sentence for the log. If the host
    /// rejects the sequence number or the dictionary, that is corrected and the same host is
    /// tried again, once for each.
    /// </summary>
    private async Task<string> ReadFromHostAsync(
        JetstreamHost host, EventDispatcher dispatcher, CancellationToken cancellation)
    {
        var resumeByTime = false;
        var hasRefreshedDictionary = false;
        while (true)
        {
            try
            {
                var cursor = resumeByTime ? state.Cursor with { Seq = null } : state.Cursor;
                await client.ReadAsync(host, cursor, dispatcher, cancellation);
                return "The filter needs more sockets.";
            }
            catch (Exception error)
            {
                cancellation.ThrowIfCancellationRequested();
                var rootCause = error.GetBaseException();
                var errorName = (rootCause as JetstreamException)?.ErrorName;
                if (!resumeByTime && errorName is JetstreamErrors.CursorTooOld or JetstreamErrors.FutureCursor)
                {
                    resumeByTime = true;
                }
                else if (!hasRefreshedDictionary && errorName is JetstreamErrors.UnknownZstdDictionary)
                {
                    dictionaries.Remove(host);
                    hasRefreshedDictionary = true;
                }
                else
                {
                    return error is OperationCanceledException ? "It did not answer in time." : rootCause.Message;
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Not connected to {Host}: {Cause} Trying again in {Seconds} s")]
    private partial void LogDisconnected(JetstreamHost host, string cause, double seconds);
}
