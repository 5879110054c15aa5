using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>What a subscriber asked for. An empty list means everything.</summary>
public sealed record EventFilter(IReadOnlyList<string> Collections, IReadOnlySet<string> Dids, IReadOnlyList<string> Kinds)
{
    private const int MaxCollections = 100;
    private const int MaxDids = 10_000;

    internal string? Problem() => this switch
    {
        { Collections.Count: > MaxCollections } => "too many collections",
        { Dids.Count: > MaxDids } => "too many DIDs",
        _ when Dids.FirstOrDefault(did => did.Split(':') is not ["did", _, { Length: > 0 }, ..]) is { } did => $"invalid DID: {did}",
        _ when Kinds.Except(["commit", "identity", "account", "sync"]).FirstOrDefault() is { } kind => $"unknown kind: {kind}",
        _ => null,
    };

    internal bool Wants(StreamEvent change) => change.Kind == EventKind.Raw
        || ((Dids.Count == 0 || Dids.Contains(change.Did))
            && (Kinds.Count == 0 || Kinds.Contains(Frames.NameOf(change.Kind)))
            && (change.Kind != EventKind.Commit || Collections.Count == 0 || Collections.Any(name => Covers(name, change.Collection!))));

    private static bool Covers(string wanted, string collection) =>
        wanted == collection || (wanted.EndsWith(".*", StringComparison.Ordinal) && collection.AsSpan().StartsWith(wanted.AsSpan(..^1)));
}
