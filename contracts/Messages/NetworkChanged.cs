namespace Weir.Contracts.Messages;

/// <summary>A viewer's network or exclusions have a new version.</summary>
/// <param name="Joined">
/// Second-degree accounts that are new to the network. A long list is spread over several events.
/// </param>
public sealed record NetworkChanged(string Viewer, IReadOnlyList<SecondDegreeAccount> Joined) : BusEvent;

/// <summary>An account in a member's second degree, and how many of the member's follows follow it.</summary>
public sealed record SecondDegreeAccount(string Did, int SourceCount);
