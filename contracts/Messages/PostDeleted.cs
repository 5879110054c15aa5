namespace Weir.Contracts.Messages;

/// <summary>
/// A post, quote or repost was deleted. It beats any <see cref="PostCreated"/> up to the same revision.
/// </summary>
public sealed record PostDeleted(string Uri, string Author, string Revision, DateTimeOffset At) : BusEvent;
