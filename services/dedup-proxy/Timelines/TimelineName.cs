using Weir.Shared.Ids;

namespace Weir.DedupProxy.Timelines;

/// <summary>
/// One name for a timeline, whether it is read by page or by stream, such as <c>hashtag:local rivers</c>.
/// </summary>
internal readonly record struct TimelineName(string Text)
{
    public bool IsHome => Text == "home";

    public bool IsDirect => Text == "direct";

    public TimelineId Id => new(NameId.Of(Text));

    /// <param name="path">What follows <c>/api/v1/timelines/</c>.</param>
    public static TimelineName OfPage(string path, IQueryCollection query)
    {
        var parts = path.Trim('/').ToLowerInvariant().Split('/', 2);
        return new TimelineName(parts switch
        {
            ["public"] => $"public{ScopeIn(query)}",
            ["tag", var tag] => $"hashtag{ScopeIn(query)} {tag}",
            ["link"] => $"link {query["url"]}",
            _ => string.Join(' ', parts),
        });
    }

    /// <param name="stream">The stream's name, such as <c>user</c> or <c>hashtag:local</c>.</param>
    /// <param name="argument">The tag, or the list's id.</param>
    public static TimelineName OfStream(string? stream, string? argument)
    {
        var name = stream is null or "user" ? "home" : $"{stream.Replace(":media", "")} {argument}";
        return new TimelineName(name.TrimEnd().ToLowerInvariant());
    }

    private static string ScopeIn(IQueryCollection query)
    {
        if (IsOn(query, "local"))
        {
            return ":local";
        }

        return IsOn(query, "remote") ? ":remote" : "";
    }

    private static bool IsOn(IQueryCollection query, string flag) =>
        query[flag].ToString().ToLowerInvariant() is not ("" or "false" or "0");
}
