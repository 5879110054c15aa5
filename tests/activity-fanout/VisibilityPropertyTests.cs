using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;
using static Weir.ActivityFanout.Tests.Events;
using static Weir.ActivityFanout.Tests.RunningService;

namespace Weir.ActivityFanout.Tests;

/// <summary>Holds the feeds' SQL to <see cref="VisibilityPolicy"/>.</summary>
internal sealed class VisibilityPropertyTests
{
    [Test]
    public async Task PagesTotalsAndArrivalsHoldWhatThePolicyAllows([Range(1, 6)] int seed)
    {
        var random = new Random(seed);
        var (reader, sharers, strangers) = (Fresh.Did(), Dids(8), Dids(8));
        var urls = Enumerable.Range(0, 12).Select(number => $"https://example.com/{number}").ToArray();
        var accounts = sharers.Concat(strangers).ToDictionary(did => did, _ => random.Next(3) == 0 ? (Restrictions)random.Next(16) : default);
        var inactive = accounts.Keys.Where(_ => random.Next(12) == 0).ToList();
        var events = new List<BusEvent>(sharers.Select(did => Follow(reader, did)));
        events.AddRange(accounts.Select(account => new VisibilityChanged(account.Key, account.Value, Version: 1)));
        events.AddRange(inactive.Select(did => new AccountChanged(did, AccountChange.Hidden, At(0))));

        var facts = new Dictionary<string, ContentFacts>();
        var quotedFacts = new Dictionary<string, ContentFacts>();
        var names = new List<string>([.. accounts.Keys, .. urls]);
        for (var at = 0; at < 60; at++)
        {
            var sharer = Any(sharers);
            if (random.Next(5) == 0)
            {
                var card = Card(sharer, at, Any(urls));
                events.Add(card);
                names.Add(card.Uri);
                facts[card.Uri] = new() { Sharer = AccountOf(sharer), Items = [ItemId.Of(card.Uri), ItemId.Of(card.Link!.Url)] };
                continue;
            }

            var isReposted = random.Next(3) == 0;
            var post = RandomPost(isReposted ? Any(strangers) : sharer, at);
            var content = FactsOf(post) with { Sharer = AccountOf(sharer) };
            if (random.Next(3) == 0)
            {
                // A quoted post is judged by itself for its labels, and only loses its content to them.
                var quoted = RandomPost(Any(strangers), at);
                post = post with { Kind = PostKind.Quote, Subject = quoted.Uri };
                events.Add(quoted);
                quotedFacts[post.Uri] = FactsOf(quoted);
                content = content with { SubjectAuthors = [new(AccountId.Of(quoted.Author))], Items = [.. content.Items, .. FactsOf(quoted).Items] };
            }

            events.AddRange(isReposted ? [post, Repost(sharer, post, at)] : [post]);
            facts[post.Uri] = content;
        }

        var start = (await Client.GetLastPositionAsync(new())).Position;
        await ApplyAsync(events);
        var end = (await Client.GetLastPositionAsync(new())).Position;

        for (var round = 0; round < 6; round++)
        {
            var query = new FeedQuery(Following(reader)) { IncludeAdult = round % 2 == 0 };
            var edges = new ViewerEdges { Blocked = { SomeOf(names) }, Hidden = { SomeOf(names.Except(accounts.Keys)) }, Muted = { SomeOf(sharers) } };
            var policy = new VisibilityPolicy(new Viewer(AccountId.Of(reader), edges), Surface.Feed.IncludingAdult(query.IncludeAdult));
            var excluded = policy.ExcludedIds.ToFields().ToList();
            var allowed = facts.Keys.Where(item => policy.Allows(facts[item])).ToList();

            var page = await Client.ReadFeedAsync(new() { Query = query, Excluded = { excluded }, PageSize = 100, IncludeTotal = true });
            var stream = await Client.ReadArrivalsAsync(new() { Query = query, Excluded = { excluded }, After = start, Until = end });

            Assert.That(page.Activities.Select(activity => activity.Item), Is.EquivalentTo(allowed).And.Not.Empty);
            Assert.That(page.TotalSize, Is.EqualTo(allowed.Count));
            Assert.That(stream.Arrivals.Select(arrival => arrival.Activity), Is.EquivalentTo(page.Activities));
            foreach (var quote in page.Activities.Where(activity => activity.Quoted is not null))
            {
                Assert.That(quote.Quoted.Text != "", Is.EqualTo(policy.Allows(quotedFacts[quote.Item])));
            }
        }

        string Any(string[] choices) => choices[random.Next(choices.Length)];

        IEnumerable<long> SomeOf(IEnumerable<string> choices) => choices.Where(_ => random.Next(20) == 0).Select(NameId.Of);

        AccountFacts AccountOf(string did) => new(AccountId.Of(did), accounts[did] | (inactive.Contains(did) ? Restrictions.Hidden : default));

        PostCreated RandomPost(string author, int at)
        {
            var post = Post(author, at, "Text") with
            {
                Links = [.. random.GetItems(urls, random.Next(4)).Select(url => new PostLink(url))],
                Labels = random.Next(4) == 0 ? [Any(["porn", "!hide", "!no-unauthenticated"])] : [],
            };
            names.Add(post.Uri);
            return post;
        }

        ContentFacts FactsOf(PostCreated post) => new()
        {
            Creator = AccountOf(post.Author),
            Items = [ItemId.Of(post.Uri), .. post.Links.Select(link => ItemId.Of(link.Url))],
            Restrictions = Labels.RestrictionsOf(post.Labels),
        };
    }
}
