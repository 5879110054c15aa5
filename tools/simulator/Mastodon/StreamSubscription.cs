using System.Threading.Channels;

namespace Weir.Simulator.Mastodon;

/// <summary>One connection's subscription to one stream. A WebSocket can have several.</summary>
/// <param name="Name">The stream's name, such as <c>user</c> or <c>public:local</c>.</param>
/// <param name="Argument">The tag or the list, for a stream that has one.</param>
internal sealed record StreamSubscription(
    MastodonUser User,
    string Name,
    string? Argument,
    ChannelWriter<StreamMessage> Connection)
{
    public bool Carries(Status status)
    {
        var timeline = Name.Split(':')[0];
        return timeline switch
        {
            // The stream "user:notification" carries no statuses.
            "user" => Name == "user" && status.IsOn("home", User),
            "hashtag" => status.IsOn("tag", User, Argument),
            _ => status.IsOn(timeline, User),
        };
    }

    public void Send(string eventName, string? payload)
    {
        string[] stream = Argument is null ? [Name] : [Name, Argument];
        Connection.TryWrite(new StreamMessage(stream, eventName, payload));
    }
}
