using Weir.Internal.V1;
using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.Shared.Visibility;

/// <summary>
/// The account that a query is for: whom it follows, what it saved, and all that it does not want to see.
/// </summary>
public sealed class Viewer(AccountId? id, ViewerEdges edges)
{
    /// <summary>The viewer of a query that is for no account.</summary>
    public static Viewer Nobody { get; } = new(null, new ViewerEdges());

    public AccountId? Id { get; } = id;

    public IdSet<AccountId> Follows { get; } = new(edges.Follows);

    /// <summary>Accounts and items.</summary>
    public IdSet<NodeId> Blocked { get; } = new(edges.Blocked);

    public IdSet<AccountId> Muted { get; } = new(edges.Muted);

    public IdSet<ItemId> Hidden { get; } = new(edges.Hidden);

    public IdSet<ItemId> Saved { get; } = new(edges.Saved);

    public IReadOnlyList<string> MutedDomains { get; } = edges.MutedDomains.Count == 0
        ? []
        : edges.MutedDomains.ToArray();

    public IReadOnlyList<string> MutedPhrases { get; } = edges.MutedPhrases.Count == 0
        ? []
        : edges.MutedPhrases.ToArray();

    /// <summary>
    /// The words that the viewer has muted in Bluesky, and that had not expired when this was loaded.
    /// </summary>
    public IReadOnlyList<MutedWord> MutedWords { get; init; } = [];

    /// <summary>False when nothing sets this viewer apart from <see cref="Nobody"/> in a ranking.</summary>
    public bool HasEdges =>
        Follows.Count + Blocked.Count + Muted.Count + Hidden.Count + MutedTexts > 0;

    private int MutedTexts => MutedDomains.Count + MutedPhrases.Count + MutedWords.Count;

    /// <summary>Estimates the memory that this viewer takes, by which a cache is bounded.</summary>
    public int EstimateBytes()
    {
        var ids = Follows.Count + Blocked.Count + Muted.Count + Hidden.Count + Saved.Count;
        return 200 + (sizeof(long) * ids) + (80 * MutedTexts);
    }
}
