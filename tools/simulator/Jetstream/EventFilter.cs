using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>
/// The collections, accounts and kinds of event that a subscriber asked for. An empty list
/// means all of them.
/// </summary>
public sealed record EventFilter(
    IReadOnlyList<string> Collections,
    IReadOnlySet<string> Dids,
    IReadOnlyList<string> Kinds)
{
    private const int MaxCollections = 100;
    private const int MaxDids = 10_000;

    private static readonly string[] KnownKinds = ["commit", "identity", "account", "sync"];

    /// <summary>
    /// Returns why the real server would refuse this filter, or null if it is valid.
    /// </summary>
    internal string? FindError()
    {
        if (Collections.Count > MaxCollections)
        {
            return "too many collections";
        }

        if (Dids.Count > MaxDids)
        {
            return "too many DIDs";
        }

        if (Dids.FirstOrDefault(did => !IsDid(did)) is { } invalidDid)
        {
            return $"invalid DID: {invalidDid}";
        }

        var unknownKind = Kinds.Except(KnownKinds).FirstOrDefault();
        return unknownKind is null ? null : $"unknown kind: {unknownKind}";
    }

    internal bool Matches(StreamEvent change)
    {
        if (change.Kind == EventKind.Raw)
        {
            return true;
        }

        if (Dids.Count > 0 && !Dids.Contains(change.Did))
        {
            return false;
        }

        if (Kinds.Count > 0 && !Kinds.Contains(Frames.NameOf(change.Kind)))
        {
            return false;
        }

        // Only a commit has a collection.
        if (change.Kind != EventKind.Commit || Collections.Count == 0)
        {
            return true;
        }

        return Collections.Any(pattern => MatchesCollection(pattern, change.Collection!));
    }

    private static bool IsDid(string text) => text.Split(':') is ["did", _, { Length: > 0 }, ..];

    // A pattern is a collection's name, or a prefix such as "app.bsky.graph.*".
    private static bool MatchesCollection(string pattern, string collection) =>
        pattern.EndsWith(".*", StringComparison.Ordinal)
            ? collection.AsSpan().StartsWith(pattern.AsSpan(..^1))
            : pattern == collection;
}
