using Weir.ActivityFanout.Activities;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.ActivityFanout.Tests;

/// <summary>What feeds should hold after a set of events, worked out the slow way, with no entries, timelines or thresholds.</summary>
internal sealed class ObviousJoin(IReadOnlyList<BusEvent> events)
{
    public static string Describe(Activity activity) => Describe(
        activity.Id, activity.Actor, activity.Item, activity.CreatedAt.ToDateTimeOffset(), activity.Collections,
        activity.RepostedBy.Select(profile => profile.Did));

    public List<string> FollowingFeed(string viewer) => Feed(events.OfType<FollowChanged>()
        .Where(follow => follow.Follower == viewer)
        .GroupBy(follow => follow.Target, (_, changes) => changes.MaxBy(change => change.Version)!)
        .Where(follow => follow.Following)
        .Select(follow => follow.Target)
        .ToHashSet());

    /// <summary>The feed of someone who follows these accounts and collections.</summary>
    public List<string> Feed(HashSet<string> followed)
    {
        var reached = Posts().Concat(Saves())
            .Where(row => IsActive(row.Actor) && (followed.Contains(row.Actor) || row.Collections.Any(followed.Contains)))
            .ToList();
        var posts =
            from row in reached
            where row.IsPost
            group row by row.Item into copies
            let first = copies.OrderBy(copy => (copy.IsRepost, copy.Time)).ThenBy(copy => copy.Id, StringComparer.Ordinal).First()
            select (Row: first, Reposters: copies.Where(copy => copy.IsRepost).Select(copy => copy.Actor).Distinct());
        return
        [
            .. posts.Concat(reached.Where(row => !row.IsPost).Select(row => (Row: row, Reposters: Enumerable.Empty<string>())))
                .OrderByDescending(entry => entry.Row.Time)
                .ThenByDescending(entry => entry.Row.Id, StringComparer.Ordinal)
                .Select(e => Describe(e.Row.Id, e.Row.Actor, e.Row.Item, e.Row.Time, e.Row.Collections, e.Reposters)),
        ];
    }

    private static string Describe(
        string id, string actor, string item, DateTimeOffset time, IEnumerable<string> collections, IEnumerable<string> reposters) =>
        $"{time:T} {id} {actor} {item} in [{string.Join(' ', collections.Order())}] reposted by [{string.Join(' ', reposters.Order())}]";

    private static string IdOf(string uri) => ActivityId.Of(uri).ToPublicId();

    private bool IsActive(string did) =>
        events.OfType<AccountChanged>().Where(change => change.Did == did).MaxBy(change => change.At)?.Change != AccountChange.Hidden;

    private bool IsDeleted(string? uri) =>
        events.OfType<PostDeleted>().Any(deletion => deletion.Uri == uri)
        || events.OfType<CardRemoved>().Any(removal => removal.Uri == uri);

    private IEnumerable<Row> Posts() =>
        from post in events.OfType<PostCreated>().DistinctBy(post => post.Uri)
        let isRepost = post.Kind == PostKind.Repost
        where post.ReplyTo is null && !IsDeleted(post.Uri)
        where !isRepost || (!IsDeleted(post.Subject) && IsActive(post.Subject!.Split('/')[2]))
        select new Row(IdOf(post.Uri), post.Author, isRepost ? post.Subject! : post.Uri, post.CreatedAt, [], IsPost: true, isRepost);

    private IEnumerable<Row> Saves()
    {
        var left = events.OfType<CardSaved>().Distinct()
            .Where(saved => !IsDeleted(saved.Uri) && !IsDeleted(saved.Card))
            .OrderBy(saved => (saved.CreatedAt, saved.Collection is not null, NameId.Of(saved.Uri)))
            .ToList();
        while (left is [var first, ..])
        {
            var merged = left.FindAll(saved =>
                saved.Actor == first.Actor && saved.Card == first.Card && saved.CreatedAt <= first.CreatedAt.AddMinutes(2));
            left.RemoveAll(merged.Contains);
            string[] collections = [.. merged.Select(saved => saved.Collection).OfType<string>().Distinct()];
            yield return new Row(IdOf(first.Uri), first.Actor, first.Card, first.CreatedAt, collections, IsPost: false, IsRepost: false);
        }
    }

    private sealed record Row(string Id, string Actor, string Item, DateTimeOffset Time, string[] Collections, bool IsPost, bool IsRepost);
}
