using Weir.Internal.V1;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>
/// What a viewer's signals say: how much they interact with each creator, and what they saw and liked.
/// </summary>
/// <param name="weights">Its creators are in rising order, as they are in an <see cref="IdSet{TId}"/>.</param>
internal sealed class Interests(ViewerWeights weights)
{
    private readonly float[] _interactions = [.. weights.InteractionWeights];
    private readonly DateTimeOffset _asOf = DateTimeOffset.FromUnixTimeMilliseconds(weights.AsOf);

    public static Interests None { get; } = new(new ViewerWeights());

    public IdSet<AccountId> Creators { get; } = new(weights.Creators);

    public IdSet<ItemId> Seen { get; } = new(weights.Seen);

    public IdSet<ItemId> Liked { get; } = new(weights.Liked);

    /// <summary>An estimate of the memory that it holds.</summary>
    public int Bytes =>
        200 + ((sizeof(long) + sizeof(float)) * Creators.Count) + (sizeof(long) * (Seen.Count + Liked.Count));

    /// <summary>Returns the interaction weight with a creator, decayed to <paramref name="now"/>.</summary>
    public double InteractionWith(AccountId creator, DateTimeOffset now)
    {
        var weight = StoredWeight(creator);
        return weight == 0 ? 0 : Decay.After(weight, now - _asOf, RelationshipKind.InteractionWeight);
    }

    /// <summary>Returns the accounts that the viewer interacts with most. Decay does not change their order.</summary>
    public IEnumerable<AccountId> Favourites(IEnumerable<AccountId> among, int count) =>
        among.OrderByDescending(StoredWeight).Take(count);

    private float StoredWeight(AccountId creator)
    {
        var index = Creators.IndexOf(creator);
        return index >= 0 ? _interactions[index] : 0;
    }
}
