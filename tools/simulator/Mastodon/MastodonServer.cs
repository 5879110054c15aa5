using System.Collections.Concurrent;
using System.Globalization;

namespace Weir.Simulator.Mastodon;

/// <summary>A Mastodon server's users and statuses. Unlike the real one it never groups boosts, however close they are.</summary>
public sealed class MastodonServer
{
    private readonly ConcurrentDictionary<string, MastodonUser> _users = new();
    private readonly List<Status> _statuses = [];
    private readonly TimeProvider _clock;
    private readonly Func<Uri> _origin;
    private long _lastId;

    internal MastodonServer(TimeProvider clock, Func<Uri> origin) => (_clock, _origin) = (clock, origin);

    /// <summary>Where the instance replies say that streaming is. When set, the REST port redirects streams there.</summary>
    public Uri? StreamingUrl { get; set; }

    internal Uri Origin => _origin();

    internal DateTimeOffset Now => _clock.GetUtcNow();

    internal Lock Gate { get; } = new();

    internal ConcurrentDictionary<string, Grant> Tokens { get; } = new();

    internal StreamHub Streams { get; } = new();

    /// <summary>The user's password is their name.</summary>
    public MastodonUser CreateUser(string? name = null, string? displayName = null)
    {
        name ??= $"u{Guid.NewGuid():N}";
        return _users.GetOrAdd(name, _ => new MastodonUser(this, NextId(), name, displayName ?? name));
    }

    internal MastodonUser? FindUser(string name) => _users.GetValueOrDefault(name.Split('@')[0]);

    /// <summary>A snowflake: milliseconds, then a counter.</summary>
    internal string NextId()
    {
        lock (Gate)
        {
            _lastId = Math.Max(_lastId + 1, Now.ToUnixTimeMilliseconds() << 16);
            return _lastId.ToString(CultureInfo.InvariantCulture);
        }
    }

    /// <summary>Oldest first.</summary>
    internal List<Status> Statuses(Predicate<Status> wanted)
    {
        lock (Gate)
        {
            return _statuses.FindAll(wanted);
        }
    }

    internal Status Add(Func<string, Status> create)
    {
        lock (Gate)
        {
            var status = create(NextId());
            _statuses.Add(status);
            Streams.Publish("update", status);
            return status;
        }
    }

    internal void Remove(Status status)
    {
        lock (Gate)
        {
            foreach (var gone in _statuses.FindAll(other => other == status || other.Reblog == status))
            {
                _statuses.Remove(gone);
                Streams.Publish("delete", gone);
            }
        }
    }
}

internal sealed record Grant(MastodonUser User, string Scopes);
