using System.Collections.Frozen;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Indexing.Moderation;

/// <summary>
/// The restrictions that content does not carry with it: those of adult sites, and those that checks have found on
/// posts. It is immutable, so one query sees one state.
/// </summary>
internal sealed class ModerationState(
    IReadOnlyList<string> moreAdultSites, FrozenDictionary<ItemId, Restrictions> posts)
{
    private static readonly string[] BuiltInAdultSites =
    [
        "chaturbate.com", "clips4sale.com", "fansly.com", "fanvue.com", "justfor.fans", "loyalfans.com", "manyvids.com",
        "onlyfans.com", "pornhub.com", "redgifs.com", "redtube.com", "spankbang.com", "stripchat.com", "xhamster.com",
        "xnxx.com", "xvideos.com", "youporn.com", "adult", "porn", "sex", "xxx",
    ];

    private readonly string[] _adultSites = [.. BuiltInAdultSites, .. moreAdultSites];

    public static ModerationState Default { get; } = new([], FrozenDictionary<ItemId, Restrictions>.Empty);

    public FrozenDictionary<ItemId, Restrictions> Posts => posts;

    public Restrictions RestrictionsOf(ContentFacts content)
    {
        var isAdult = content.Sites.Any(site => _adultSites.Any(domain => LinkIdentity.IsWithin(site, domain)));
        var restrictions = isAdult ? Restrictions.Adult : Restrictions.None;
        foreach (var item in content.Items)
        {
            restrictions |= posts.GetValueOrDefault(item);
        }

        return restrictions;
    }
}
