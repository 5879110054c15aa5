using Weir.Shared.Atproto;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// Tells a failure of one account from an outage of the AppView or the network, and holds backfill back during an
/// outage, so that no job uses up its retries.
/// </summary>
internal sealed partial class AppViewOutage(XrpcClient xrpc, TimeProvider clock, ILogger<AppViewOutage> logger)
{
    /// <summary>Bluesky's own account. Any answer about it shows that the AppView works, a refusal too.</summary>
    private const string ProbedActor = "bsky.app";

    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private long? _probedAt;

    public bool IsOngoing => _probedAt is not null;

    /// <summary>Asks about another account after a job has failed, and returns true if that fails too.</summary>
    public async Task<bool> DetectAsync(CancellationToken cancellation)
    {
        string? failure = null;
        try
        {
            await xrpc.AppViewAsync(
                "app.bsky.feed.getAuthorFeed", [("actor", ProbedActor), ("limit", "1")], cancellation);
        }
        catch (XrpcException error)
        {
            failure = error.IsRefusal ? null : error.Message;
        }

        Record(failure);
        return failure is not null;
    }

    /// <summary>Returns false during an outage. Every few seconds, one caller finds out whether it has ended.</summary>
    public async Task<bool> MayWorkAsync(CancellationToken cancellation)
    {
        lock (_gate)
        {
            if (_probedAt is not { } probedAt || clock.GetElapsedTime(probedAt) < ProbeInterval)
            {
                return !IsOngoing;
            }

            _probedAt = clock.GetTimestamp();
        }

        return !await DetectAsync(cancellation);
    }

    private void Record(string? failure)
    {
        lock (_gate)
        {
            if (failure is not null && !IsOngoing)
            {
                LogBegan(failure);
            }
            else if (failure is null && IsOngoing)
            {
                LogEnded();
            }

            _probedAt = failure is null ? null : clock.GetTimestamp();
        }
    }

    [LoggerMessage(LogLevel.Warning, "Backfill waits until the AppView answers again: {Cause}")]
    private partial void LogBegan(string cause);

    [LoggerMessage(LogLevel.Information, "The AppView answers again, and backfill goes on")]
    private partial void LogEnded();
}
