namespace Weir.Contracts.Messages;

/// <summary>An account put somebody on one of its Bluesky lists, or took them off.</summary>
/// <param name="Uri">The AT-URI of the record, in the repository of the list's owner.</param>
/// <param name="List">The list's AT-URI. It is null for a deletion, which names only the record.</param>
/// <param name="Subject">The DID of the account on the list. It is null for a deletion.</param>
public sealed record ListItemChanged(string Uri, string Owner, string? List, string? Subject) : BusEvent;
