using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>What a delivery brings. The numbers are stored.</summary>
internal enum DeliveryKind
{
    /// <summary>The first message to a new destination.</summary>
    Confirmation = 1,
    Digest = 2,
    Alert = 3,
}

/// <summary>
/// One thing to send to one destination. Its content is made as it is sent, so that a block since then applies. The
/// row stays for some days afterwards, and its key keeps the same thing from being queued again.
/// </summary>
/// <param name="Subject">A digest's day number, or an alert's entry id.</param>
/// <param name="At">When the digest was due, or the alert was met.</param>
internal sealed record Delivery(Guid DestinationId, DeliveryKind Kind, long Subject, DateTimeOffset At)
{
    /// <summary>Null once it is done with. A worker leases it by moving this ahead.</summary>
    public DateTimeOffset? DueAt { get; init; }

    public int Failures { get; init; }

    /// <summary>For a confirmation by mail, the encrypted code.</summary>
    public string? Payload { get; init; }

    internal sealed class Table : IEntityTypeConfiguration<Delivery>
    {
        public void Configure(EntityTypeBuilder<Delivery> builder)
        {
            builder.HasKey(delivery => new { delivery.DestinationId, delivery.Kind, delivery.Subject });
            builder.HasIndex(delivery => delivery.DueAt).HasFilter("due_at IS NOT NULL");
            builder.HasOne<Destination>().WithMany().HasForeignKey(delivery => delivery.DestinationId);
        }
    }
}
