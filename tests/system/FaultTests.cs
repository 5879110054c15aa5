using Weir.Faults;

namespace Weir.SystemTests;

internal sealed class FaultTests
{
    [Test]
    [CancelAfter(8 * 60 * 1000)]
    public async Task NothingIsLostOrDoubledAndNoBlockedAccountShows(CancellationToken cancellation)
    {
        var verdict = await FaultRun.RunAsync(
            FaultPlan.Brief, fault => TestContext.Progress.WriteLine($"{DateTime.UtcNow:T} {fault}"), cancellation);

        Assert.That(verdict.Problems, Is.Empty, string.Join('\n', verdict.Problems.Take(40)));
        Assert.That(verdict.Compared.Values, Has.Count.EqualTo(4).And.All.GreaterThan(50));
        Assert.That(verdict.PagesWatched, Is.GreaterThan(20));
    }
}
