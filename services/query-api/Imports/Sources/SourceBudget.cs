using Microsoft.Extensions.Options;
using Weir.Shared.Atproto;
using Weir.Shared.Coordination;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>Holds the reading of lists and feeds, by all replicas, to its share of the AppView's budget.</summary>
internal sealed class SourceBudget(
    RateBudget budget, IOptions<BlueskyOptions> bluesky, IOptions<SourceOptions> options)
{
    public Task WaitTurnAsync(CancellationToken cancellation) => budget.WaitTurnUnlessPausedAsync(
        "sources", bluesky.Value.RequestsPerSecond * options.Value.BudgetShare, cancellation);
}
