using System.Collections.Immutable;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// A user of the simulated Mastodon server, and the things that they can do there.
/// </summary>
public sealed class MastodonUser
{
    private ImmutableHashSet<MastodonUser> _follows = [];

    internal MastodonUser(MastodonServer server, string id, string name, string displayName)
    {
        Server = server;
        Id = id;
        Name = name;
        DisplayName = displayName;
        Token = NewToken();
    }

    public string Id { get; }

    public string Name { get; }

    public string DisplayName { get; }

    public string Token { get; }

    /// <summary>What timelines report as <c>X-RateLimit-Remaining</c>.</summary>
    public int RateLimitRemaining { get; set; } = 299;

    /// <summary>Makes the home timeline answer 206, as it does while it is rebuilt.</summary>
    public bool Regenerating { get; set; }

    /// <summary>How many streams the user is subscribed to, over WebSocket or SSE.</summary>
    public int OpenStreams => Server.Streams.CountFor(this);

    internal MastodonServer Server { get; }

    /// <summary>Issues another access token, as a sign-in on another device would.</summary>
    public string NewToken(string scopes = "read write follow", string? token = null)
    {
        token ??= Guid.NewGuid().ToString("N");
        Server.Tokens[token] = new AccessGrant(this, scopes);
        return token;
    }

    public void Follow(params MastodonUser[] others) =>
        ImmutableInterlocked.Update(ref _follows, follows => follows.Union(others));

    /// <summary>Takes the other's statuses out of this user's timelines. No stream tells of that.</summary>
    public void Unfollow(MastodonUser other) =>
        ImmutableInterlocked.Update(ref _follows, follows => follows.Remove(other));

    /// <param name="visibility">A direct status reaches the author's followers, as if it mentioned them.</param>
    public Status Post(string text, string visibility = "public", LinkCard? card = null, Status? quoting = null) =>
        Server.Add(id => new Status(this, id) { Text = text, Visibility = visibility, Card = card, Quoted = quoting });

    /// <returns>The wrapper, which is the entry that followers see.</returns>
    public Status Boost(Status status) => BoostOf(status) ?? Server.Add(id => new Status(this, id) { Reblog = status });

    /// <summary>Sends any event on the user's streams.</summary>
    public void Push(string name, string? payload) => Server.Streams.Push(this, name, payload);

    internal Status? BoostOf(Status status) =>
        Server.FindStatuses(other => other.Author == this && other.Reblog == status).FirstOrDefault();

    internal bool Follows(MastodonUser other) => _follows.Contains(other);
}
