using Weir.Internal.V1;
using Weir.Shared.Graph;
using Weir.V1;

namespace Weir.QueryApi.Viewers;

/// <summary>A copy of a member's second degree.</summary>
internal sealed class SecondDegree(ViewerNetwork network) : ISized
{
    private readonly int[] _sourceCounts = [.. network.SourceCounts];

    public static SecondDegree None { get; } = new(new ViewerNetwork());

    public IdSet Accounts { get; } = new([.. network.SecondDegree]);

    public int Bytes => 100 + (12 * Accounts.Count);

    public int SourceCountAt(int index) => _sourceCounts[index];
}

/// <summary>A copy of a viewer's implicit edges.</summary>
internal sealed class Interests(ViewerWeights weights) : ISized
{
    private readonly float[] _interactions = [.. weights.InteractionWeights];
    private readonly long _asOf = weights.AsOf;

    public static Interests None { get; } = new(new ViewerWeights());

    public IdSet Creators { get; } = new([.. weights.Creators]);

    public IdSet Seen { get; } = new([.. weights.Seen]);

    public IdSet Liked { get; } = new([.. weights.Liked]);

    public int Bytes => 200 + (12 * Creators.Count) + (8 * (Seen.Count + Liked.Count));

    /// <summary>The interaction weight, decayed to <paramref name="now"/>. 0 where there is none.</summary>
    public double Interaction(long creator, DateTimeOffset now) => Creators.IndexOf(creator) is >= 0 and var index
        ? Decay.After(_interactions[index], now - DateTimeOffset.FromUnixTimeMilliseconds(_asOf), RelationshipKind.InteractionWeight)
        : 0;

    /// <summary>Up to <paramref name="count"/> of the accounts, the most interacted with first. Decay does not change that order.</summary>
    public long[] Heaviest(IdSet accounts, int count) =>
        [.. accounts.Ids.OrderByDescending(id => Creators.IndexOf(id) is >= 0 and var index ? _interactions[index] : 0).Take(count)];
}
