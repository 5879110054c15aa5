using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Storage;

namespace Weir.Shared.Retention;

/// <summary>
/// Answers the janitor's request for a purge: runs each of the service's <see cref="IExpiry"/>s, and reports what went
/// and how large the schema now is.
/// </summary>
internal sealed class PurgeHandler(
    IEnumerable<IExpiry> expiries, ServiceIdentity service, ServiceDb db, EventPublisher publisher, TimeProvider clock)
    : IHandler<PurgeRequested>
{
    public async Task HandleAsync(IReadOnlyList<PurgeRequested> events, CancellationToken cancellation)
    {
        foreach (var request in events.Where(request => request.Owner == service.Name))
        {
            var purge = new Purge(request, db, clock);
            foreach (var expiry in expiries)
            {
                await expiry.PurgeAsync(purge, cancellation);
            }

            var schemaBytes = await db.QuerySingleAsync<long>(
                $"""
                SELECT sum(pg_total_relation_size(oid))::bigint FROM pg_class
                WHERE relkind = 'r' AND relnamespace = current_schema::regnamespace
                """,
                cancellation);
            var report = new PurgeCompleted(
                request.RunId, service.Name, request.Attempt, purge.Removed, schemaBytes, purge.Finished);
            await publisher.PublishAsync([report with { Trace = request.Trace }], cancellation);
        }
    }
}
