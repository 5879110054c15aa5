using Weir.Shared.Retention;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>The part of a purge for alerts and digests. An alert goes when its link has.</summary>
internal sealed class AlertExpiry(TimeProvider clock) : IExpiry
{
    /// <summary>The feed has two digests, and the older one leaves out the links of the day before it.</summary>
    private static readonly TimeSpan DigestedLinksKept = TimeSpan.FromDays(4);

    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        await purge.DeleteAsync("alerts", $"NOT EXISTS (SELECT FROM links WHERE id = alerts.link_id)", cancellation);
        await purge.DeleteAsync("digested_links", $"noted_at < {clock.GetUtcNow() - DigestedLinksKept}", cancellation);
    }
}
