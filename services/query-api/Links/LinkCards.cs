using Google.Protobuf.WellKnownTypes;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>Presents links: their cards, their counts and their sharers.</summary>
internal sealed class LinkCards(QueryDb db, ProfileDirectory profiles)
{
    public const int SharersShown = 50;

    public Task<Dictionary<long, StoredLink>> LoadAsync(long[] ids, Viewer viewer, CancellationToken cancellation) => db.Links
        .AsNoTracking().Where(link => ids.Contains(link.Id)).ToDictionaryAsync(link => link.Id, link => link.SeenBy(viewer), cancellation);

    /// <summary>What is known of the pages behind these URLs, in any spelling and through any merge, by the URL as given.</summary>
    public async Task<Dictionary<string, StoredLink>> FindAsync(IEnumerable<string> urls, Viewer viewer, CancellationToken cancellation)
    {
        var asked = urls.Distinct().Select(url => (Url: url, Page: LinkIdentity.Of(url))).Where(link => link.Page is not null)
            .ToDictionary(link => link.Url, link => NameId.Of(link.Page!.CanonicalUrl));
        var links = asked.Count == 0 ? [] : await LoadAsync([.. asked.Values], viewer, cancellation);
        long[] targets = [.. links.Values.Select(link => link.MergedInto).OfType<long>()];
        var merged = targets.Length == 0 ? [] : await LoadAsync(targets, viewer, cancellation);
        return asked.Where(link => links.ContainsKey(link.Value)).ToDictionary(
            link => link.Key,
            link => links[link.Value] is { MergedInto: { } target }
                ? merged.GetValueOrDefault(target, links[link.Value])
                : links[link.Value]);
    }

    public static bool IsMuted(StoredLink link, Audience audience) =>
        audience.ApplyMutes && (audience.Viewer.MutesSite(link.Site)
            || audience.Viewer.MutesText(link.Title) || audience.Viewer.MutesText(link.Description));

    /// <summary>The card alone, with no counts.</summary>
    public static Link Card(StoredLink link) => new()
    {
        Url = link.Url,
        CanonicalUrl = link.CanonicalUrl,
        Site = link.Site,
        Title = link.Title ?? "",
        Description = link.Description ?? "",
        ImageUrl = link.ImageUrl ?? "",
    };

    public async Task<List<Link>> PresentAsync(
        IReadOnlyList<(StoredLink Link, LinkSharers Sharers)> links, CancellationToken cancellation)
    {
        var shown = links.Column(link => link.Sharers.Named.Take(SharersShown).ToArray());
        var describe = await DescriberAsync(shown.SelectMany(sharers => sharers), cancellation);
        return [.. links.Zip(shown, (link, sharers) => Present(link.Link, link.Sharers, sharers.Select(describe)))];
    }

    /// <summary>Fetches the sharers' profiles in one call, and returns a function that presents any of them.</summary>
    public async Task<Func<LinkSharer, Sharer>> DescriberAsync(IEnumerable<LinkSharer> sharers, CancellationToken cancellation)
    {
        var known = await profiles.GetAsync(sharers.Where(sharer => sharer.OwnProfile is null).Select(sharer => sharer.Did), cancellation);
        return sharer =>
        {
            var profile = sharer.OwnProfile ?? known[sharer.Did];
            return new Sharer
            {
                Did = sharer.Did,
                Handle = profile.Handle,
                DisplayName = profile.DisplayName,
                AvatarUrl = profile.AvatarUrl,
                Degree = sharer.Degree,
                SourceCount = sharer.SourceCount,
                SharedAt = Time(sharer.Ticks),
            };
        };
    }

    private static Link Present(StoredLink stored, LinkSharers sharers, IEnumerable<Sharer> shown)
    {
        var link = Card(stored);
        link.Shares = sharers.Count;
        link.FirstDegreeShares = sharers.FirstDegree;
        link.SecondDegreeShares = sharers.SecondDegree;
        link.NetworkScore = (double)sharers.Score / NetworkScore.One;
        link.Sharers.AddRange(shown);
        if (sharers.Count > 0)
        {
            link.FirstSharedAt = Time(sharers.FirstTicks);
            link.LastSharedAt = Time(sharers.LastTicks);
        }

        (int Count, string Who)[] groups =
        [
            (link.FirstDegreeShares, "of your follows"),
            (link.SecondDegreeShares, "in your extended network"),
            (link.Shares - link.FirstDegreeShares - link.SecondDegreeShares, "across Bluesky"),
        ];
        link.Reasons.AddRange(groups.Where(group => group.Count > 0).Select(group => $"Shared by {group.Count} {group.Who}"));
        return link;
    }

    private static Timestamp Time(long ticks) => new DateTimeOffset(ticks, TimeSpan.Zero).ToTimestamp();
}
