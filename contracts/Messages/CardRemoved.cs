namespace Weir.Contracts.Messages;

/// <summary>The card, bookmark or collection entry at <paramref name="Uri"/> is gone.</summary>
/// <param name="Actor">Who removed it: its author, or the owner of the collection.</param>
public sealed record CardRemoved(string Uri, string Actor, string Revision, DateTimeOffset At) : BusEvent
{
    /// <summary>
    /// Set when a collection's owner removed another account's entry. It holds only for an entry of this collection.
    /// </summary>
    public string? Collection { get; init; }
}
