using Microsoft.EntityFrameworkCore;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// The single row that the leader saves every few seconds. It holds the cursor to resume from,
/// and the state of the connection for a standby replica to report.
/// </summary>
internal sealed record Checkpoint
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    public int Id { get; init; } = 1;

    /// <summary>
    /// The cursor's host. The column is not nullable, so an empty string stands for none.
    /// </summary>
    public required string Host { get; init; }

    /// <summary>
    /// The cursor's sequence number. The column is not nullable, so zero stands for none.
    /// </summary>
    public required long Seq { get; init; }

    public required DateTimeOffset Time { get; init; }

    /// <summary>
    /// The URL that the leader is connected to, or null while it has no connection.
    /// </summary>
    public string? ConnectedTo { get; init; }

    /// <summary>The cursor of the <see cref="LikeStream"/>, or null if there is none.</summary>
    public DateTimeOffset? LikesTime { get; init; }

    public DateTimeOffset? LastEventAt { get; init; }

    public required DateTimeOffset SavedAt { get; init; }

    public static Checkpoint FromCursor(Cursor cursor, DateTimeOffset savedAt) => new()
    {
        Host = cursor.Host ?? "",
        Seq = cursor.Seq ?? 0,
        Time = cursor.Time,
        SavedAt = savedAt,
    };

    public static Task<Checkpoint?> LoadAsync(IngestDb db, CancellationToken cancellation) =>
        db.Checkpoints.AsNoTracking().SingleOrDefaultAsync(cancellation);

    public Cursor ToCursor() => new(Host.Length == 0 ? null : Host, Seq == 0 ? null : Seq, Time);

    /// <summary>
    /// Overwrites the row. A replica that has just lost the lock may still do so. That is
    /// safe, because all events before its cursor were delivered, and an older cursor only
    /// makes some events repeat.
    /// </summary>
    public Task SaveAsync(IngestDb db, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        INSERT INTO checkpoints (id, host, seq, time, connected_to, last_event_at, saved_at, likes_time)
        VALUES ({Id}, {Host}, {Seq}, {Time}, {ConnectedTo}, {LastEventAt}, {SavedAt}, {LikesTime})
        ON CONFLICT (id) DO UPDATE SET
            host = excluded.host,
            seq = excluded.seq,
            time = excluded.time,
            connected_to = excluded.connected_to,
            last_event_at = excluded.last_event_at,
            saved_at = excluded.saved_at,
            likes_time = excluded.likes_time
        """,
        cancellation);
}
