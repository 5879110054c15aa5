using System.Runtime.CompilerServices;
using Weir.QueryApi.Indexing.Moderation;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>Makes the <see cref="Audience"/> that every query begins with.</summary>
internal sealed class Audiences(QueryDb db, ViewerStore viewers, ModerationCache moderation)
{
    /// <summary>What was last read for each cached viewer. An entry goes when its viewer leaves the cache.</summary>
    private static readonly ConditionalWeakTable<Viewer, MergedNames> LastMergedNames = [];

    /// <summary>Loads the reader's exclusions as of now, or throws. No query runs without them.</summary>
    public async ValueTask<Audience> OpenAsync(Reader reader, Surface surface, CancellationToken cancellation)
    {
        var viewer = await viewers.OpenAsync(reader.Did);
        return new Audience(PolicyFor(viewer, reader, surface), await ReadMergedNamesAsync(viewer, cancellation))
        {
            Moderation = await moderation.GetAsync(cancellation),
        };
    }

    /// <summary>
    /// Returns the audience as it last was, without waiting. It may be stale, so it serves only to start work whose
    /// result is checked against <see cref="OpenAsync"/>.
    /// </summary>
    public Audience Guess(Reader reader, Surface surface)
    {
        var viewer = viewers.LastKnown(reader.Did);
        var names = LastMergedNames.TryGetValue(viewer, out var last) ? last : MergedNames.None;
        return new Audience(PolicyFor(viewer, reader, surface), names) { Moderation = moderation.LastKnown };
    }

    private static VisibilityPolicy PolicyFor(Viewer viewer, Reader reader, Surface surface) =>
        new(viewer, reader.IsSignedIn ? surface : surface.ForAnyone());

    // Links are merged at any time, so this is read for each query and not cached with the viewer.
    private async ValueTask<MergedNames> ReadMergedNamesAsync(Viewer viewer, CancellationToken cancellation)
    {
        if (viewer.Blocked.Count + viewer.Hidden.Count == 0)
        {
            return MergedNames.None;
        }

        long[] excluded = [.. viewer.Blocked.ToFields(), .. viewer.Hidden.ToFields()];
        var rows = await db.QueryAsync<MergedName>(
            SqlText.PreferIndexes($"""
                WITH excluded AS (SELECT id, coalesce(merged_into, id) AS target FROM links WHERE id = ANY({excluded}))
                SELECT target AS name, id AS excluded_name FROM excluded WHERE target <> id
                UNION ALL
                SELECT alias.id, excluded.id FROM excluded,
                LATERAL (SELECT id FROM links WHERE merged_into = excluded.target AND id <> excluded.id OFFSET 0) alias
                """),
            cancellation);

        var names = rows.Count == 0 ? MergedNames.None : new MergedNames(rows);
        LastMergedNames.AddOrUpdate(viewer, names);
        return names;
    }
}
