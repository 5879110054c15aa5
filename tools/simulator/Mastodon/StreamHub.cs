using System.Collections.Immutable;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// Keeps the open subscriptions of the streaming API, and sends each event to those that carry
/// it.
/// </summary>
internal sealed class StreamHub
{
    private ImmutableList<StreamSubscription> _subscriptions = [];

    public int CountFor(MastodonUser user) => _subscriptions.Count(subscription => subscription.User == user);

    public void Add(StreamSubscription subscription) =>
        ImmutableInterlocked.Update(ref _subscriptions, all => all.Add(subscription));

    public void RemoveAll(Predicate<StreamSubscription> match) =>
        ImmutableInterlocked.Update(ref _subscriptions, all => all.RemoveAll(match));

    /// <summary>Sends an event about a status on every stream that carries that status.</summary>
    public void Publish(string eventName, Status status)
    {
        foreach (var subscription in _subscriptions.Where(subscription => subscription.Carries(status)))
        {
            var payload = eventName == "delete"
                ? status.Id
                : MastodonJson.Status(status, subscription.User).ToJsonString();
            subscription.Send(eventName, payload);
        }
    }

    /// <summary>Sends any event on all of one user's streams.</summary>
    public void Push(MastodonUser user, string eventName, string? payload)
    {
        foreach (var subscription in _subscriptions.Where(subscription => subscription.User == user))
        {
            subscription.Send(eventName, payload);
        }
    }
}
