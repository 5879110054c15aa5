using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.Shared.Visibility;

/// <summary>
/// Decides what one viewer may see on one surface. This is the only statement of that rule. The ranking's inner loop
/// and the feeds' SQL use its fast forms, and property tests hold them to <see cref="Allows"/>.
/// </summary>
public sealed record VisibilityPolicy(Viewer Viewer, Surface Surface)
{
    /// <summary>Content or an account with any of these restrictions is excluded, whoever the viewer follows.</summary>
    public Restrictions ExcludedRestrictions =>
        (Applies(Exclusions.TakenDown) ? Restrictions.Hidden : Restrictions.None)
        | (Applies(Exclusions.Adult) ? Restrictions.Adult : Restrictions.None)
        | (Applies(Exclusions.SignedInOnly) ? Restrictions.SignedInOnly : Restrictions.None);

    /// <summary>The accounts and items that the viewer has excluded from this surface by name.</summary>
    public IEnumerable<NodeId> ExcludedIds
    {
        get
        {
            var hidden = Applies(Exclusions.HiddenItem) ? Viewer.Hidden : default;
            var muted = Applies(Exclusions.MutedAccount) ? Viewer.Muted : default;
            return Viewer.Blocked
                .Concat(hidden.Select(item => (NodeId)item))
                .Concat(muted.Select(account => (NodeId)account));
        }
    }

    public bool Allows(ContentFacts content) => ReasonsAgainst(content) == Exclusions.None;

    /// <summary>Returns every reason for which this surface keeps the content from the viewer.</summary>
    public Exclusions ReasonsAgainst(ContentFacts content)
    {
        var reasons = OfLabels(content.Restrictions) | OfAccount(content.Creator) | OfAccount(content.Sharer);
        foreach (var author in content.SubjectAuthors)
        {
            reasons |= OfAccount(author);
        }

        foreach (var item in content.Items)
        {
            reasons |= OfItem(item);
        }

        if (content.Sites.Any(IsMutedSite))
        {
            reasons |= Exclusions.MutedDomain;
        }

        if (content.Texts.Any(HasMutedPhrase) || Viewer.MutedWords.Any(word => HasMutedWord(content, word)))
        {
            reasons |= Exclusions.MutedPhrase;
        }

        return reasons & Surface.Applies;
    }

    /// <summary>The fast form for content whose only fact is one account. It allocates nothing.</summary>
    public bool AllowsAccount(AccountFacts account) => (OfAccount(account) & Surface.Applies) == Exclusions.None;

    /// <summary>The fast form for content whose only fact is one item. It allocates nothing.</summary>
    public bool AllowsItem(ItemId item) => (OfItem(item) & Surface.Applies) == Exclusions.None;

    private static Exclusions OfLabels(Restrictions restrictions) =>
        When(restrictions.HasFlag(Restrictions.Hidden), Exclusions.TakenDown)
        | When(restrictions.HasFlag(Restrictions.Adult), Exclusions.Adult)
        | When(restrictions.HasFlag(Restrictions.SignedInOnly), Exclusions.SignedInOnly);

    private static Exclusions When(bool condition, Exclusions reason) => condition ? reason : Exclusions.None;

    private Exclusions OfAccount(AccountFacts? facts)
    {
        if (facts is not { } account)
        {
            return Exclusions.None;
        }

        var isForFollowersOnly = account.Restrictions.HasFlag(Restrictions.FollowersOnly);
        return OfLabels(account.Restrictions)
            | When(Viewer.Blocked.Contains(account.Id), Exclusions.BlockedAccount)
            | When(Viewer.Muted.Contains(account.Id), Exclusions.MutedAccount)
            | When(isForFollowersOnly && !Viewer.Follows.Contains(account.Id), Exclusions.FollowersOnly);
    }

    private Exclusions OfItem(ItemId item) =>
        When(Viewer.Blocked.Contains(item), Exclusions.BlockedItem)
        | When(Viewer.Hidden.Contains(item), Exclusions.HiddenItem);

    private bool IsMutedSite(string site) => Viewer.MutedDomains.Any(domain => LinkIdentity.IsWithin(site, domain));

    private bool HasMutedPhrase(string? text) =>
        text is not null && Viewer.MutedPhrases.Any(phrase => Phrases.OccursIn(text, phrase));

    private bool HasMutedWord(ContentFacts content, MutedWord word)
    {
        var isFromFollow = content.IsSharedByFollow
            || ((content.Creator ?? content.Sharer) is { } author && Viewer.Follows.Contains(author.Id));
        return !(word.SparesFollows && isFromFollow) && content.Texts.OfType<string>().Any(word.OccursIn);
    }

    private bool Applies(Exclusions exclusion) => Surface.Applies.HasFlag(exclusion);
}
