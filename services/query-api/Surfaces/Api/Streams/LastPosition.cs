using Weir.Internal.V1;

namespace Weir.QueryApi.Surfaces.Api.Streams;

/// <summary>
/// Asks activity-fanout for the position of the latest change to any feed. All of a replica's streams share one such
/// question at a time, so a quiet stream costs no query of its own.
/// </summary>
internal sealed class LastPosition(FanoutService.FanoutServiceClient fanout, TimeProvider clock)
{
    public static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private Task<long>? _answer;
    private long _askedAt;

    public async Task<long> ReadAsync() => (await fanout.GetLastPositionAsync(new GetLastPositionRequest())).Position;

    /// <summary>Returns an answer that is at most one <see cref="PollInterval"/> old.</summary>
    public Task<long> ReadRecentAsync()
    {
        lock (_gate)
        {
            if (_answer is null || (_answer.IsCompleted && clock.GetElapsedTime(_askedAt) >= PollInterval))
            {
                _answer = ReadAsync();
                _askedAt = clock.GetTimestamp();
            }

            return _answer;
        }
    }
}
