using System.Collections.Concurrent;

namespace Weir.Simulator.Demo;

/// <summary>
/// Knows which links are stories that the demo's people really cared about, and so can judge a ranking.
/// </summary>
public sealed class StoryJudge
{
    private readonly ConcurrentDictionary<string, RealStory> _byUrl = new();

    /// <summary>
    /// Counts the rows that show a real story under its true headline. A story counts once, however many rows it has.
    /// </summary>
    public int CountRealStories(IEnumerable<(string Url, string Title)> rows) => rows
        .Select(row => (row.Title, Story: _byUrl.GetValueOrDefault(row.Url.Split('?', '#')[0])))
        .Where(row => row.Story is not null && row.Title.StartsWith(row.Story.Headline, StringComparison.Ordinal))
        .DistinctBy(row => row.Story)
        .Count();

    /// <param name="urls">Where the story is published. A wire story has several.</param>
    internal void AddStory(string headline, params string[] urls)
    {
        foreach (var url in urls)
        {
            _byUrl[url] = new RealStory(headline, urls[0]);
        }
    }

    private sealed record RealStory(string Headline, string FirstUrl);
}
