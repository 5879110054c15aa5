using Weir.Simulator.Bluesky;
using Weir.Simulator.Mastodon;

namespace Weir.Simulator.Demo;

/// <summary>An article that one of the demo's outlets has published.</summary>
/// <param name="Post">The outlet's own Bluesky post, which others repost and quote.</param>
/// <param name="Status">The outlet's own Mastodon status, which others boost.</param>
/// <param name="Step">The step in which it was published.</param>
/// <param name="Appeal">How likely people are to share it, compared with other stories.</param>
internal sealed record Story(LinkCard Card, string ShortUrl, RepoRecord Post, Status Status, long Step, double Appeal);
