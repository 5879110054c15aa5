using System.Collections.Immutable;
using System.Threading.Channels;

namespace Weir.Simulator.Mastodon;

internal sealed record StreamMessage(string[] Stream, string Event, string? Payload);

/// <param name="Stream">The name, such as <c>public:local</c>, and the tag or list where it has one.</param>
internal sealed record StreamSubscription(MastodonUser User, string[] Stream, ChannelWriter<StreamMessage> Connection)
{
    public bool Carries(Status status) => Stream[0].Split(':')[0] switch
    {
        "user" => Stream[0] == "user" && status.IsOn("home", User),
        "hashtag" => status.IsOn("tag", User, Stream[^1]),
        var timeline => status.IsOn(timeline, User),
    };
}

internal sealed class StreamHub
{
    private ImmutableList<StreamSubscription> _subscriptions = [];

    public int CountFor(MastodonUser user) => _subscriptions.Count(subscription => subscription.User == user);

    public void Add(StreamSubscription subscription) => ImmutableInterlocked.Update(ref _subscriptions, all => all.Add(subscription));

    public void Remove(Predicate<StreamSubscription> which) => ImmutableInterlocked.Update(ref _subscriptions, all => all.RemoveAll(which));

    public void Publish(string name, Status status)
    {
        foreach (var (user, stream, connection) in _subscriptions.Where(subscription => subscription.Carries(status)))
        {
            var payload = name == "delete" ? status.Id : Entities.Status(status, user).ToJsonString();
            connection.TryWrite(new StreamMessage(stream, name, payload));
        }
    }

    public void Push(MastodonUser user, string name, string? payload)
    {
        foreach (var subscription in _subscriptions.Where(subscription => subscription.User == user))
        {
            subscription.Connection.TryWrite(new StreamMessage(subscription.Stream, name, payload));
        }
    }
}
