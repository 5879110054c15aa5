using Grpc.Core;
using RabbitMQ.Client;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.Faults;

/// <summary>Reads what Weir now says through its API, and tells where that differs from the models.</summary>
internal sealed class Audit(
    Replicas weir, TestEnvironment environment, Crowd crowd, Neighbours neighbours, App app, BlockWatch blocks, Latecomer? latecomer)
{
    /// <summary>A fifth of the smallest signal, and more than any weight decays during a run.</summary>
    private const double Tolerance = 0.002;

    private const int PageSize = 100;

    /// <summary>How many links, feed entries, network accounts and weights the last audit compared.</summary>
    public Dictionary<string, int> Compared { get; } = [];

    /// <summary>Stops at the first subject that differs, since the caller will ask again.</summary>
    public async Task<List<string>> DifferencesAsync()
    {
        Compared.Clear();
        (string Did, BlueskyModel Model)[] members =
            [(crowd.Members[0].Did, new(crowd, [])), (crowd.Members[1].Did, new(crowd, blocks.Blocked))];
        IEnumerable<Func<Task<List<string>>>> checks =
        [
            async () => await WaitingAsync(""),
            .. members.Select(member => Check("network accounts", member.Model.Network, () => NetworkAsync(member.Did))),
            .. neighbours.Members.Select(
                member => Check("network accounts", () => Neighbours.NetworkOf(member), () => NetworkAsync(member.Did))),
            .. members.Select(member => Check("top links", () => Placed(member.Model.Ranking()), () => RankingAsync(member.Did))),
            .. members.Select(member => Check("feed entries", member.Model.Feed, () => FeedAsync(member.Did))),
            .. app.Users.Select(user => Check("feed entries", () => app.FeedOf(user), () => FeedAsync(user))),
            LatecomersDifferencesAsync,
            () => WeightsAsync([.. members[0].Model.Weights(DateTimeOffset.UtcNow), .. app.Weights]),
        ];
        foreach (var check in checks)
        {
            if (await check() is [_, ..] differences)
            {
                return differences;
            }
        }

        return [];
    }

    public async Task<List<string>> LatecomersDifferencesAsync() =>
        latecomer is null ? [] : await Check("replayed links", latecomer.Links, () => UrlsAsync(latecomer.Member.Did))();

    /// <summary>The queues of the running services, or their error queues, that hold a message.</summary>
    public async Task<List<string>> WaitingAsync(string suffix)
    {
        await using var connection = await new ConnectionFactory { Uri = environment.RabbitMq }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        List<string> waiting = [];
        var queues = Routes.Receivers.SelectMany(route => route.Value.Where(weir.Sets[0].ContainsKey), (r, to) => Routes.Queue(to, r.Key));
        foreach (var queue in queues)
        {
            var declared = await channel.QueueDeclareAsync(
                queue + suffix, durable: true, exclusive: false, autoDelete: false, QueueArguments.All.ToDictionary());
            waiting.AddRange(declared.MessageCount > 0 ? [$"{declared.QueueName} holds {declared.MessageCount} messages."] : []);
        }

        return waiting;
    }

    /// <summary>Each link with the one before it, so that the order counts and one stray link does not displace all the rest.</summary>
    private static IEnumerable<string> Placed(List<string> ranking) =>
        ranking.Zip(ranking.Prepend("the top"), (link, before) => $"{link}, after {before.Split(':')[0]}");

    private Func<Task<List<string>>> Check(
        string subject, Func<IEnumerable<string>> model, Func<Task<IEnumerable<string>>> read) => async () =>
    {
        var (expected, found) = (model().ToHashSet(), (await read()).ToList());
        Compared[subject] = Compared.GetValueOrDefault(subject) + expected.Count;
        return
        [
            .. expected.Except(found).Select(entry => $"Missing from {subject}: {entry}"),
            .. found.Except(expected).Select(entry => $"Unexpected in {subject}: {entry}"),
            .. found.CountBy(entry => entry).Where(entry => entry.Value > 1).Select(entry => $"Doubled in {subject}: {entry.Key}"),
        ];
    };

    private async Task<List<string>> WeightsAsync(List<ExpectedWeight> expected)
    {
        Dictionary<(string, string), double> found = [];
        foreach (var from in crowd.Followed.Select(account => account.Did).Concat(app.Users))
        {
            foreach (var kind in new[] { RelationshipKind.InteractionWeight, RelationshipKind.EngagementAffinity })
            {
                var pages = await PagesAsync(
                    (calls, token) => new RelationshipService.RelationshipServiceClient(calls)
                        .ListRelationshipsAsync(new() { Kind = kind, From = from, PageSize = PageSize, PageToken = token }),
                    page => page.NextPageToken);
                pages.SelectMany(page => page.Relationships).ToList().ForEach(edge => found.Add((from, edge.To), edge.Weight));
            }
        }

        Compared["weights"] = expected.Count;
        return
        [
            .. from edge in expected
               let weight = found.GetValueOrDefault((edge.From, edge.To))
               where weight < edge.Least - Tolerance || weight > edge.Most + Tolerance
               select $"The weight is {weight:0.###} for {edge}",
            .. found.Keys.Except(expected.Select(edge => (edge.From, edge.To))).Select(edge => $"Unexpected in weights: {edge}"),
        ];
    }

    private async Task<IEnumerable<string>> NetworkAsync(string viewer) => (await PagesAsync(
        (calls, token) => new NetworkService.NetworkServiceClient(calls)
            .ListNetworkAccountsAsync(new() { Viewer = viewer, PageSize = PageSize, PageToken = token }),
        page => page.NextPageToken)).SelectMany(page => page.Accounts, (_, account) => $"{account.Profile.Did} {account.SourceCount}");

    private async Task<IEnumerable<string>> RankingAsync(string viewer) =>
        Placed([.. (await LinksAsync(viewer)).Select(BlueskyModel.Describe)]);

    private async Task<IEnumerable<string>> UrlsAsync(string viewer) => (await LinksAsync(viewer)).Select(link => link.CanonicalUrl);

    private async Task<IEnumerable<Link>> LinksAsync(string viewer) => (await PagesAsync(
        (calls, token) => new LinkService.LinkServiceClient(calls)
            .ListTopLinksAsync(new() { Viewer = viewer, PageSize = PageSize, PageToken = token }),
        page => page.NextPageToken)).SelectMany(page => page.Links);

    private async Task<IEnumerable<string>> FeedAsync(string viewer) => (await PagesAsync(
        (calls, token) => new FeedService.FeedServiceClient(calls)
            .ListFeedAsync(new() { Viewer = viewer, PageSize = PageSize, PageToken = token }),
        page => page.NextPageToken)).SelectMany(page => page.Activities, (_, activity) => activity.Item);

    private async Task<List<T>> PagesAsync<T>(Func<CallInvoker, string, AsyncUnaryCall<T>> read, Func<T, string> nextToken)
    {
        List<T> pages = [await weir.CallAsync(calls => read(calls, ""))];
        while (nextToken(pages[^1]) is { Length: > 0 } token)
        {
            pages.Add(await weir.CallAsync(calls => read(calls, token)));
        }

        return pages;
    }
}
