namespace Weir.Contracts.Messages;

/// <summary>A member unlinked their Mastodon account. Its shares go.</summary>
public sealed record MastodonUnlinked(string Member, DateTimeOffset At) : BusEvent;
