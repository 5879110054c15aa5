using Google.Protobuf.WellKnownTypes;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>
/// Turns ranked links into the API's messages, with their sharers' profiles and the reasons in words.
/// </summary>
internal sealed class LinkPresenter(ProfileDirectory profiles)
{
    private const int SharersShown = 50;

    /// <summary>Returns the link and its card, without any counts.</summary>
    public static Link CardOnly(StoredLink stored)
    {
        var link = stored.Card.ToLink(stored.Url, stored.CanonicalUrl, stored.Site);
        link.Author = stored.Byline.Author ?? "";
        link.PublishedAt = stored.Byline.PublishedAt?.ToTimestamp();
        link.SiteName = stored.Byline.SiteName ?? "";
        link.GiftUrl = stored.GiftUrl ?? "";
        return link;
    }

    public async Task<List<Link>> PresentAsync(IReadOnlyList<CountedLink> links, CancellationToken cancellation)
    {
        var shown = links.SelectMany(link => link.Sharers.Named.Take(SharersShown));
        var known = await LoadProfilesAsync(shown, cancellation);
        return [.. links.Select(link => ToLink(link, known))];
    }

    public async Task<List<Sharer>> PresentAsync(IReadOnlyList<LinkSharer> sharers, CancellationToken cancellation)
    {
        var known = await LoadProfilesAsync(sharers, cancellation);
        return [.. sharers.Select(sharer => ToSharer(sharer, known))];
    }

    private static Link ToLink(CountedLink counted, IReadOnlyDictionary<string, Profile> known)
    {
        var sharers = counted.Sharers;
        var link = CardOnly(counted.Link);
        link.Shares = sharers.Count;
        link.FirstDegreeShares = sharers.FirstDegree;
        link.SecondDegreeShares = sharers.SecondDegree;
        link.NetworkScore = (double)sharers.Score / NetworkScore.One;
        link.FirstSharedAt = sharers.FirstSharedAt?.ToTimestamp();
        link.LastSharedAt = sharers.LastSharedAt?.ToTimestamp();
        link.Sharers.AddRange(sharers.Named.Take(SharersShown).Select(sharer => ToSharer(sharer, known)));

        link.ReaderScore = Math.Round(sharers.Support?.Score ?? 0, digits: 4);
        link.AlsoAt.AddRange(counted.AlsoAt.Select(CardOnly));
        link.Reasons.AddRange(LinkReasons.Of(counted));
        return link;
    }

    private static Sharer ToSharer(LinkSharer sharer, IReadOnlyDictionary<string, Profile> known)
    {
        var profile = sharer.MastodonProfile ?? known[sharer.Did];
        return new Sharer
        {
            Did = sharer.Did,
            Handle = profile.Handle,
            DisplayName = profile.DisplayName,
            AvatarUrl = profile.AvatarUrl,
            Degree = sharer.Degree,
            SourceCount = sharer.SourceCount,
            SharedAt = sharer.SharedAt.ToTimestamp(),
        };
    }

    private Task<IReadOnlyDictionary<string, Profile>> LoadProfilesAsync(
        IEnumerable<LinkSharer> sharers, CancellationToken cancellation) =>
        profiles.GetAsync(
            sharers.Where(sharer => sharer.MastodonProfile is null).Select(sharer => sharer.Did), cancellation);
}
