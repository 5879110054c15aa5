using Weir.Internal.V1;

namespace Weir.QueryApi.Feeds;

/// <summary>How far the feeds have got. All of a replica's streams share one question, so a quiet stream costs no query.</summary>
internal sealed class LastPosition(FanoutService.FanoutServiceClient fanout, TimeProvider clock)
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private (Task<long> Answer, long AskedAt)? _latest;

    public async Task<long> NowAsync() => (await fanout.GetLastPositionAsync(new())).Position;

    /// <summary>At most one <see cref="Interval"/> old.</summary>
    public Task<long> RecentAsync()
    {
        lock (_gate)
        {
            if (_latest is not var (answer, askedAt) || (answer.IsCompleted && clock.GetElapsedTime(askedAt) >= Interval))
            {
                _latest = (NowAsync(), clock.GetTimestamp());
            }

            return _latest.Value.Answer;
        }
    }
}
