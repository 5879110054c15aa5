using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>The accounts in a member's second degree, and how many of the member's follows follow each.</summary>
/// <param name="network">Its accounts are in rising order, as they are in an <see cref="IdSet{TId}"/>.</param>
internal sealed class SecondDegree(ViewerNetwork network)
{
    private readonly int[] _sourceCounts = [.. network.SourceCounts];

    public static SecondDegree None { get; } = new(new ViewerNetwork());

    public IdSet<AccountId> Accounts { get; } = new(network.SecondDegree);

    /// <summary>An estimate of the memory that it holds.</summary>
    public int Bytes => 100 + ((sizeof(long) + sizeof(int)) * Accounts.Count);

    /// <param name="index">A position in <see cref="Accounts"/>.</param>
    public int SourceCountAt(int index) => _sourceCounts[index];
}
