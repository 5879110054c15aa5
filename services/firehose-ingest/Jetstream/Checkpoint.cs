using Microsoft.EntityFrameworkCore;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>The one row that the reading replica writes every few seconds: its cursor, and what a replica on standby reports.</summary>
internal sealed record Checkpoint
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    public int Id { get; init; } = 1;

    public required string Host { get; init; }

    public required long Seq { get; init; }

    public required DateTimeOffset Time { get; init; }

    /// <summary>Null while there is no connection.</summary>
    public string? ConnectedTo { get; init; }

    public DateTimeOffset? LastEventAt { get; init; }

    public required DateTimeOffset SavedAt { get; init; }

    public static Task<Checkpoint?> LoadAsync(IngestDb db, CancellationToken cancellation) =>
        db.Checkpoints.AsNoTracking().SingleOrDefaultAsync(cancellation);

    public Cursor ToCursor() => new(Host, Seq, Time);

    /// <summary>
    /// A replica that has lost the lock may still write. Its cursor is behind and confirmed, so that only repeats events.
    /// </summary>
    public Task SaveAsync(IngestDb db, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        INSERT INTO checkpoints (id, host, seq, time, connected_to, last_event_at, saved_at)
        VALUES ({Id}, {Host}, {Seq}, {Time}, {ConnectedTo}, {LastEventAt}, {SavedAt})
        ON CONFLICT (id) DO UPDATE SET host = excluded.host, seq = excluded.seq, time = excluded.time,
            connected_to = excluded.connected_to, last_event_at = excluded.last_event_at, saved_at = excluded.saved_at
        """,
        cancellation);
}
