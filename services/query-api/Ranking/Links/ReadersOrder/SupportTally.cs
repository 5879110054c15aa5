using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Ranking.Links.Counting;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;

namespace Weir.QueryApi.Ranking.Links.ReadersOrder;

/// <summary>One sharer of one row, with what their shares of it show.</summary>
/// <param name="SharerIndex">A position in <see cref="CountedShares.Sharers"/>.</param>
/// <param name="Volume">Their <see cref="ReaderScore.ForVolume"/>.</param>
/// <param name="IsHabit">Whether they had also shared it the day before.</param>
internal record struct RowShare(int SharerIndex, float Volume, IndexedShare Latest, bool IsHabit);

/// <summary>Applies <see cref="ReaderScore"/> to the sharers of one row at a time.</summary>
internal sealed class SupportTally
{
    private readonly ShareTable _table;
    private readonly SecondDegree _secondDegree;

    /// <summary>For each follow, the most that they can lend to a link.</summary>
    private readonly float[] _followWeights;

    /// <summary>For each follow, what has come through them for the current row.</summary>
    private readonly float[] _gathered;

    private readonly List<int> _reached = [];
    private readonly NotNewsRule _notNews;

    public SupportTally(ShareTable table, SecondDegree secondDegree)
    {
        _table = table;
        _secondDegree = secondDegree;
        _notNews = new NotNewsRule(table);
        _gathered = new float[secondDegree.Sources.Length];
        _followWeights = new float[secondDegree.Sources.Length];
        for (var source = 0; source < _followWeights.Length; source++)
        {
            var linksPerDay = table.ByAccount.LinksPerDayOf(secondDegree.Sources[source]);
            _followWeights[source] = secondDegree.Vouching[source] * ReaderScore.ForVolume(linksPerDay);
        }
    }

    /// <param name="shares">One for each distinct sharer of the row.</param>
    public Support Judge(LinkKind kind, ReadOnlySpan<RowShare> shares, ReadOnlySpan<CountedSharer> sharers)
    {
        var runs = _table.ByAccount.Runs;
        var score = 0f;
        var directVoices = 0f;
        var distantVoices = 0f;
        var flooding = 0;
        var latestTicks = 0L;
        foreach (var share in shares)
        {
            var sharer = sharers[share.SharerIndex];
            var volume = share.Volume;
            var weight = volume * sharer.Score / NetworkScore.One;
            var paths = sharer.NetworkIndex < 0 ? [] : _secondDegree.PathsAt(sharer.NetworkIndex);
            if (paths.IsEmpty)
            {
                score += weight;
                directVoices += volume;
            }
            else
            {
                Gather(paths, weight / paths.Length);
                distantVoices += volume * _secondDegree.TrustAt(sharer.NetworkIndex);
            }

            flooding += volume < 1 ? 1 : 0;
            latestTicks = Math.Max(latestTicks, share.Latest.Ticks);
        }

        var throughFollows = _reached.Count;
        var followVoices = 0f;
        foreach (var source in _reached)
        {
            score += ReaderScore.ThroughFollow(_gathered[source], _followWeights[source]);
            followVoices += _followWeights[source] / 2;
            _gathered[source] = 0;
        }

        _reached.Clear();
        var notNews = _notNews.Judge(kind, shares);
        return new Support
        {
            Score = notNews == NotNews.None ? score : score * ReaderScore.NotNewsFactor,
            Sharers = shares.Length,
            Voices = directVoices + Math.Min(distantVoices, followVoices),
            ThroughFollows = throughFollows,
            FloodingSharers = flooding,
            NotNews = notNews,
            SoleSharer = shares is [var only] ? runs[sharers[only.SharerIndex].RunIndex].AccountId : null,
            LatestTicks = latestTicks,
        };
    }

    private void Gather(ReadOnlySpan<int> paths, float part)
    {
        foreach (var source in paths)
        {
            if (_gathered[source] == 0 && part > 0)
            {
                _reached.Add(source);
            }

            _gathered[source] += part;
        }
    }
}
