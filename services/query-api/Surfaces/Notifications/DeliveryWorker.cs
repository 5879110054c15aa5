using Grpc.Core;
using Weir.QueryApi.Surfaces.Atom;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>Makes the message of each delivery that is due, and sends it.</summary>
internal sealed partial class DeliveryWorker(
    QueryDb db,
    DeliveryQueue queue,
    Destinations destinations,
    Digests digests,
    Alerts alerts,
    MailWriter writer,
    MailSender mail,
    WebhookSender webhooks,
    ILogger<DeliveryWorker> logger) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var leased = await queue.LeaseAsync(cancellation);
        if (leased.Count == 0)
        {
            return false;
        }

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(DeliveryQueue.Lease / 2);
        DeliveryException? failure = null;
        try
        {
            await DeliverAsync(leased, limit.Token);
        }
        catch (Exception error) when (error is DeliveryException or RpcException or OperationCanceledException)
        {
            failure = error as DeliveryException ?? new DeliveryException("The message could not be made in time.");
            LogFailure(leased[0].Kind, failure.Message);
        }

        // A message that has gone must be recorded, or it would be sent again when its lease ends.
        await Outage.WaitOutAsync(() => queue.FinishAsync(leased, failure), logger, cancellation);
        return true;
    }

    private async Task DeliverAsync(List<Delivery> leased, CancellationToken cancellation)
    {
        var first = leased[0];
        var destination = await db.Destinations.AsNoTracking()
            .FirstOrDefaultAsync(stored => stored.Id == first.DestinationId, cancellation);
        if (destination is null)
        {
            return;
        }

        var address = destinations.AddressOf(destination)
            ?? throw new DeliveryException("This server's key has changed. Add the address again.", isFinal: true);
        switch (first.Kind)
        {
            case DeliveryKind.Confirmation when destination.Kind == DestinationKind.Mail:
                await mail.SendAsync(writer.Confirmation(destination, first), address, cancellation);
                break;
            case DeliveryKind.Confirmation:
                await webhooks.SendAsync(destination.Kind, new Uri(address), [], cancellation);
                break;
            case DeliveryKind.Digest when destination.DigestsFrom is not null:
                await SendDigestAsync(destination, address, first, cancellation);
                break;
            case DeliveryKind.Alert when destination.AlertsFrom is not null:
                await SendAlertsAsync(destination, address, leased, cancellation);
                break;
        }
    }

    private async Task SendDigestAsync(
        Destination destination, string address, Delivery delivery, CancellationToken cancellation)
    {
        var day = DateOnly.FromDayNumber((int)delivery.Subject);
        var digest = await digests.MakeAsync(destination.Member, day, delivery.At, cancellation);
        if (digest.Sections.Count > 0)
        {
            await mail.SendAsync(writer.Digest(destination, delivery, digest), address, cancellation);
        }
    }

    private async Task SendAlertsAsync(
        Destination destination, string address, List<Delivery> leased, CancellationToken cancellation)
    {
        LinkId[] entries = [.. leased.Select(delivery => new LinkId(delivery.Subject))];
        var met = await alerts.ReadAsync(destination.Member, entries.Length, entries, cancellation);
        if (met.Count == 0)
        {
            return;
        }

        if (destination.Kind == DestinationKind.Mail)
        {
            await mail.SendAsync(writer.Alerts(destination, leased[0], met), address, cancellation);
        }
        else
        {
            await webhooks.SendAsync(destination.Kind, new Uri(address), met, cancellation);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A delivery of the kind {Kind} failed: {Cause}")]
    private partial void LogFailure(DeliveryKind kind, string cause);
}
