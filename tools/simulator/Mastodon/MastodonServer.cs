using System.Collections.Concurrent;
using System.Globalization;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// Holds a simulated Mastodon server's users and statuses. Unlike a real server, it never
/// groups the boosts of one post.
/// </summary>
public sealed class MastodonServer
{
    private readonly ConcurrentDictionary<string, MastodonUser> _users = new();
    private readonly List<Status> _statuses = [];
    private readonly TimeProvider _clock;
    private readonly Func<Uri> _origin;
    private long _lastId;

    internal MastodonServer(TimeProvider clock, Func<Uri> origin)
    {
        _clock = clock;
        _origin = origin;
    }

    /// <summary>
    /// The streaming address that the instance routes announce. If it is set, a stream that is
    /// opened on another port is redirected there.
    /// </summary>
    public Uri? StreamingUrl { get; set; }

    /// <summary>Makes the instance routes refuse a request without a token, as Mastodon before 4.4 does.</summary>
    public bool IsLimitedFederation { get; set; }

    internal Uri Origin => _origin();

    internal DateTimeOffset Now => _clock.GetUtcNow();

    internal Lock SyncRoot { get; } = new();

    internal ConcurrentDictionary<string, AccessGrant> Tokens { get; } = new();

    internal StreamHub Streams { get; } = new();

    /// <summary>
    /// Creates a user, or returns the one with that name. A user's password is their name.
    /// </summary>
    public MastodonUser CreateUser(string? name = null, string? displayName = null)
    {
        name ??= $"u{Guid.NewGuid():N}";
        return _users.GetOrAdd(name, _ => new MastodonUser(this, NextId(), name, displayName ?? name));
    }

    /// <summary>Finds a user by their name, or by an email address that starts with it.</summary>
    internal MastodonUser? FindUser(string name) => _users.GetValueOrDefault(name.Split('@')[0]);

    /// <summary>
    /// Looks up a request's access token, in each of the three places where Mastodon accepts
    /// one.
    /// </summary>
    internal AccessGrant? GrantOf(HttpRequest request)
    {
        var token = request.Headers.Authorization.FirstOrDefault()?.Split(' ')[^1]
            ?? request.Query["access_token"].FirstOrDefault()
            ?? request.Headers.SecWebSocketProtocol.ToString();
        return Tokens.GetValueOrDefault(token);
    }

    /// <summary>
    /// Returns a Snowflake id, which is the time in milliseconds followed by a counter.
    /// </summary>
    internal string NextId()
    {
        lock (SyncRoot)
        {
            _lastId = Math.Max(_lastId + 1, Now.ToUnixTimeMilliseconds() << 16);
            return _lastId.ToString(CultureInfo.InvariantCulture);
        }
    }

    /// <summary>Returns the matching statuses, oldest first.</summary>
    internal List<Status> FindStatuses(Predicate<Status> wanted)
    {
        lock (SyncRoot)
        {
            return _statuses.FindAll(wanted);
        }
    }

    internal Status Add(Func<string, Status> create)
    {
        lock (SyncRoot)
        {
            var status = create(NextId());
            _statuses.Add(status);
            Streams.Publish("update", status);
            return status;
        }
    }

    /// <summary>Removes a status and its boosts.</summary>
    internal void Remove(Status status)
    {
        lock (SyncRoot)
        {
            foreach (var gone in _statuses.FindAll(other => other == status || other.Reblog == status))
            {
                _statuses.Remove(gone);
                Streams.Publish("delete", gone);
            }
        }
    }
}
