using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo;

/// <summary>One of the demo's invented people.</summary>
/// <param name="Fame">How likely others are to follow them.</param>
/// <param name="Activity">How often they post, compared with others who are as famous.</param>
internal sealed record Person(Account Account, double Fame, double Activity);
