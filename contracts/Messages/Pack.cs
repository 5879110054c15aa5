namespace Weir.Contracts.Messages;

/// <summary>
/// One broker message: a batch of whatever events were waiting when it was sent. The broker's cost is for each message,
/// so batches grow under load, and an event on its own is never held back. MassTransit writes the name of this type
/// into every message, so it must never be renamed or moved.
/// </summary>
public sealed record Pack<T>(IReadOnlyList<T> Events) where T : BusEvent;
