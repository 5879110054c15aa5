using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Pacing;

namespace Weir.Shared.Tests;

internal sealed class PacingTests
{
    [Test]
    public async Task OnlyASteadyTrickleRestsAndItIsHandledFirst()
    {
        using var pace = new HandlerPace<MemberRemoved>(TimeSpan.FromDays(1));
        var counter = new Counter();
        var paced = new PacedHandler<MemberRemoved, Counter>(counter, pace);
        var one = new MemberRemoved(Fresh.Did(), DateTimeOffset.UtcNow);

        var burst = Enumerable.Range(0, 50).Select(_ => paced.HandleAsync([one], default)).ToList();
        var backlog = paced.HandleAsync([.. Enumerable.Repeat(one, 25)], default);
        using var stop = new CancellationTokenSource();
        var trickle = paced.HandleAsync([one], stop.Token);

        Assert.That(burst.Append(backlog).Select(call => call.IsCompletedSuccessfully), Is.All.True);
        Assert.That((trickle.IsCompleted, counter.Events), Is.EqualTo((false, 76)));
        await stop.CancelAsync();
        await Assert.CatchAsync<OperationCanceledException>(() => trickle);
    }

    private sealed class Counter : IHandler<MemberRemoved>
    {
        public int Events { get; private set; }

        public Task HandleAsync(IReadOnlyList<MemberRemoved> events, CancellationToken cancellation)
        {
            Events += events.Count;
            return Task.CompletedTask;
        }
    }
}
