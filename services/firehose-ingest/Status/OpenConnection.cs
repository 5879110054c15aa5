using Weir.FirehoseIngest.Jetstream;

namespace Weir.FirehoseIngest.Status;

/// <summary>The Jetstream host that this replica is connected to, and since when.</summary>
internal sealed record OpenConnection(JetstreamHost Host, DateTimeOffset OpenedAt);
