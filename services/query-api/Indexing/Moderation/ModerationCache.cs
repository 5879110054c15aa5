using System.Collections.Frozen;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Moderation;

/// <summary>Holds the <see cref="ModerationState"/>, and reads it again every few seconds while it is in use.</summary>
internal sealed class ModerationCache(
    IDbContextFactory<QueryDb> databases, IOptions<ModerationOptions> options, TimeProvider clock)
{
    /// <summary>How long another replica's finding can take to reach this one.</summary>
    private static readonly TimeSpan MaxAge = TimeSpan.FromSeconds(5);

    private readonly string[] _adultSites =
    [
        .. options.Value.AdultSites
            .SelectMany(entry => entry.Split([',', ' ', ';'], StringSplitOptions.RemoveEmptyEntries))
            .Select(LinkIdentity.SiteOf)
            .OfType<string>(),
    ];

    private volatile Entry? _entry;
    private int _generation;

    /// <summary>The state as it was last read, without waiting.</summary>
    public ModerationState LastKnown => _entry?.State ?? ModerationState.Default;

    public async ValueTask<ModerationState> GetAsync(CancellationToken cancellation)
    {
        var entry = _entry;
        var generation = Volatile.Read(ref _generation);
        if (entry?.Generation == generation && clock.GetElapsedTime(entry.ReadAt) < MaxAge)
        {
            return entry.State;
        }

        var startedAt = clock.GetTimestamp();
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var rows = await db.QueryAsync<ModeratedPost>(
            SqlText.PreferIndexes($"SELECT id, moderated FROM posts WHERE moderated <> 0"), cancellation);

        // Rankings are shared among queries whose state is the same object, so an equal one is kept.
        var state = entry?.State;
        if (state?.Posts.Count != rows.Count
            || rows.Exists(row => state.Posts.GetValueOrDefault(row.Id) != row.Moderated))
        {
            state = new ModerationState(_adultSites, rows.ToFrozenDictionary(row => row.Id, row => row.Moderated));
        }

        _entry = new Entry(state, startedAt, generation);
        return state;
    }

    /// <summary>Has the next query read the state again.</summary>
    public void Invalidate() => Interlocked.Increment(ref _generation);

    private sealed record Entry(ModerationState State, long ReadAt, int Generation);

    private sealed record ModeratedPost(ItemId Id, Restrictions Moderated);
}
