using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo;

/// <summary>
/// A publication as it appears in the demo, with a Bluesky account and a site at
/// <c>SITE.localhost</c>.
/// </summary>
internal sealed record Outlet(Publication Publication, Account Account, string Site);
