using Microsoft.Extensions.Options;
using MimeKit;
using Weir.QueryApi.Access;
using Weir.Shared.Rpc;
using Weir.Shared.Text;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>Keeps a member's mail address and webhooks, and what each of them is sent.</summary>
internal sealed class Destinations(
    QueryDb db,
    DeliveryQueue deliveries,
    Tickets tickets,
    SecretBox box,
    IOptions<MailOptions> mail,
    TimeProvider clock)
{
    private const int MaxWebhooks = 5;
    private const int MaxAddressLength = 254;
    private const string UnsubscribePurpose = "unsubscribe";

    private static readonly TimeSpan ConfirmationLifetime = TimeSpan.FromDays(3);

    public Task<List<Destination>> ListAsync(string member, CancellationToken cancellation) =>
        OfMember(member).AsNoTracking().OrderBy(destination => destination.AddedAt).ToListAsync(cancellation);

    /// <summary>Returns null if the address was encrypted with another key than today's.</summary>
    public string? AddressOf(Destination destination) =>
        box.Open<string>(destination.SealedAddress, $"address of {destination.Id}");

    /// <summary>Replaces the member's mail address, and queues the mail that asks to confirm it.</summary>
    public Task SetMailAsync(string member, string typed, CancellationToken cancellation)
    {
        var address = ReadMailAddress(typed);
        var destination = Create(member, DestinationKind.Mail, address, label: address);
        return db.InTransactionAsync(
            async transaction =>
            {
                await transaction.LockAsync($"destinations of {member}", cancellation);
                await OfMember(member).Where(old => old.Kind == DestinationKind.Mail).ExecuteDeleteAsync(cancellation);
                db.Destinations.Add(destination with { DigestsFrom = destination.AddedAt });

                // A member has only so many tickets, which keeps them from flooding a stranger's mailbox.
                var code = await tickets.IssueAsync(
                    TicketPurpose.MailConfirmation, member, ConfirmationLifetime, cancellation, $"{destination.Id}");
                deliveries.Add(transaction, destination, DeliveryKind.Confirmation, box.Seal(code, "confirmation"));
            },
            cancellation);
    }

    public string? ConfirmationCodeIn(Delivery delivery) => box.Open<string>(delivery.Payload, "confirmation");

    /// <summary>Returns false if the code is not, or no longer, good for any address.</summary>
    public async Task<bool> ConfirmAsync(string? code, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var ticket = await tickets.FindAsync(code, TicketPurpose.MailConfirmation, cancellation);
        return Guid.TryParse(ticket?.Payload, out var id)
            && await db.Destinations.Where(destination => destination.Id == id).ExecuteUpdateAsync(
                set => set.SetProperty(
                    destination => destination.ConfirmedAt, destination => destination.ConfirmedAt ?? now),
                cancellation) == 1;
    }

    /// <summary>Adds a webhook for alerts, and queues a first message so that the member sees it work.</summary>
    public Task AddWebhookAsync(string member, string kind, string typed, CancellationToken cancellation)
    {
        var (webhookKind, url) = Webhooks.Read(kind, typed);
        var destination = Create(member, webhookKind, url.AbsoluteUri, label: url.Authority);
        return db.InTransactionAsync(
            async transaction =>
            {
                await transaction.LockAsync($"destinations of {member}", cancellation);
                var webhooks = (await ListAsync(member, cancellation)).FindAll(old => old.Kind != DestinationKind.Mail);
                if (webhooks.Exists(old => AddressOf(old) == url.AbsoluteUri))
                {
                    throw RpcErrors.Invalid("webhook", "You have that webhook already.");
                }

                if (webhooks.Count >= MaxWebhooks)
                {
                    throw RpcErrors.Invalid("webhook", $"A member can have {MaxWebhooks} webhooks. Remove one first.");
                }

                db.Destinations.Add(
                    destination with { ConfirmedAt = destination.AddedAt, AlertsFrom = destination.AddedAt });
                deliveries.Add(transaction, destination, DeliveryKind.Confirmation, payload: null);
            },
            cancellation);
    }

    /// <summary>Says what the member's mail address gets. What is turned on starts now.</summary>
    public Task ChooseMailAsync(string member, bool digests, bool alerts, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        return OfMember(member).Where(destination => destination.Kind == DestinationKind.Mail).ExecuteUpdateAsync(
            set => set
                .SetProperty(stored => stored.DigestsFrom, stored => digests ? stored.DigestsFrom ?? now : null)
                .SetProperty(stored => stored.AlertsFrom, stored => alerts ? stored.AlertsFrom ?? now : null),
            cancellation);
    }

    /// <summary>Returns a code that stops one kind of mail to one address, and can do nothing else.</summary>
    public string UnsubscribeCodeFor(Destination destination, DeliveryKind kind) =>
        box.Seal(new Unsubscription(destination.Id, kind), UnsubscribePurpose);

    /// <summary>Returns false if Weir did not make the code.</summary>
    public async Task<bool> UnsubscribeAsync(string? code, CancellationToken cancellation)
    {
        if (box.Open<Unsubscription>(code?.Trim(), UnsubscribePurpose) is not var (id, kind))
        {
            return false;
        }

        await db.Destinations.Where(destination => destination.Id == id).ExecuteUpdateAsync(
            set => set
                .SetProperty(
                    stored => stored.DigestsFrom, stored => kind == DeliveryKind.Digest ? null : stored.DigestsFrom)
                .SetProperty(
                    stored => stored.AlertsFrom, stored => kind == DeliveryKind.Alert ? null : stored.AlertsFrom),
            cancellation);
        return true;
    }

    public Task RemoveAsync(string member, Guid id, CancellationToken cancellation) =>
        OfMember(member).Where(destination => destination.Id == id).ExecuteDeleteAsync(cancellation);

    public Task ForgetAsync(string member, DateTimeOffset upTo, CancellationToken cancellation) =>
        OfMember(member).Where(destination => destination.AddedAt <= upTo).ExecuteDeleteAsync(cancellation);

    /// <summary>Takes an address as people paste it: with a name before it, or as a <c>mailto:</c> link.</summary>
    private string ReadMailAddress(string typed)
    {
        if (!mail.Value.IsOn)
        {
            throw RpcErrors.Invalid("address", "This server has not been set up to send mail.");
        }

        var text = typed.Replace("mailto:", "", StringComparison.OrdinalIgnoreCase).Trim();
        return MailboxAddress.TryParse(text, out var mailbox)
            && mailbox.Domain.Contains('.')
            && mailbox.Address.Length <= MaxAddressLength
            ? mailbox.Address
            : throw RpcErrors.Invalid("address", $"{OutsideText.Quote(typed)} is not a mail address.");
    }

    private Destination Create(string member, DestinationKind kind, string address, string label)
    {
        var id = Guid.NewGuid();
        return new Destination(id, member, kind, box.Seal(address, $"address of {id}"), label, clock.GetUtcNow());
    }

    private IQueryable<Destination> OfMember(string member) =>
        db.Destinations.Where(destination => destination.Member == member);

    private sealed record Unsubscription(Guid Destination, DeliveryKind Kind);
}
