namespace Weir.Contracts.Messages;

/// <summary>Where an account may be shown. The higher <paramref name="Version"/> stands.</summary>
public sealed record VisibilityChanged(string Did, Restrictions Restrictions, long Version) : BusEvent;
