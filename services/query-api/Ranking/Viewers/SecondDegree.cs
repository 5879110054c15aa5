using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>The accounts in a member's second degree, and the member's follows through which each is reached.</summary>
internal sealed class SecondDegree
{
    /// <summary>A follow who follows more accounts than this vouches for each in proportion.</summary>
    private const float FullyVouchedFollows = 2000;

    private readonly int[] _sourceCounts;
    private readonly int[] _paths;
    private readonly int[] _pathStarts;
    private readonly float[] _trust;

    /// <param name="network">Its accounts are in rising order, as they are in an <see cref="IdSet{TId}"/>.</param>
    public SecondDegree(ViewerNetwork network)
    {
        Accounts = new IdSet<AccountId>(network.SecondDegree);
        Sources = network.Sources.ToIds<AccountId>();
        Vouching = [.. network.SourceFollowCounts.Select(count => Math.Min(1, FullyVouchedFollows / count))];
        _sourceCounts = [.. network.SourceCounts];
        _paths = [.. network.Paths];

        // network-crawler of release 1.0 tells no paths. An account without any is trusted in full.
        _pathStarts = new int[Accounts.Count + 1];
        _trust = new float[Accounts.Count];
        for (var index = 0; index < Accounts.Count; index++)
        {
            _pathStarts[index + 1] = _pathStarts[index] + network.PathCounts.ElementAtOrDefault(index);
            var paths = PathsAt(index);
            _trust[index] = paths.IsEmpty ? 1 : 0;
            foreach (var source in paths)
            {
                _trust[index] += Vouching[source] / paths.Length;
            }
        }
    }

    public static SecondDegree None { get; } = new(new ViewerNetwork());

    public IdSet<AccountId> Accounts { get; }

    /// <summary>The member's follows, in the order that <see cref="PathsAt"/> refers to.</summary>
    public AccountId[] Sources { get; }

    /// <summary>For each of <see cref="Sources"/>, from 0 to 1, how much it says that it follows an account.</summary>
    public float[] Vouching { get; }

    /// <summary>An estimate of the memory that it holds.</summary>
    public int Bytes => 200 + (20 * Accounts.Count) + (12 * Sources.Length) + (sizeof(int) * _paths.Length);

    /// <param name="index">A position in <see cref="Accounts"/>.</param>
    public int SourceCountAt(int index) => _sourceCounts[index];

    /// <summary>Returns the positions in <see cref="Sources"/> of up to eight follows who follow an account.</summary>
    public ReadOnlySpan<int> PathsAt(int index) => _paths.AsSpan(_pathStarts[index].._pathStarts[index + 1]);

    /// <summary>Returns the mean of <see cref="Vouching"/> over an account's paths.</summary>
    public float TrustAt(int index) => _trust[index];
}
