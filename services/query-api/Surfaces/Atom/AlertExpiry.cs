using Weir.Shared.Retention;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>The alerts' part of a purge. An alert goes when its link has.</summary>
internal sealed class AlertExpiry : IExpiry
{
    public Task PurgeAsync(Purge purge, CancellationToken cancellation) =>
        purge.DeleteAsync("alerts", $"NOT EXISTS (SELECT FROM links WHERE id = alerts.link_id)", cancellation);
}
