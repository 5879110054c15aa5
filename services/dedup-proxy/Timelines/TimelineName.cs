using Weir.Shared.Ids;

namespace Weir.DedupProxy.Timelines;

/// <summary>One name for a timeline, whether it is read by page or by stream.</summary>
internal readonly record struct TimelineName(string Text)
{
    public bool IsHome => Text == "home";

    public bool IsDirect => Text == "direct";

    public long Key => NameId.Of(Text);

    /// <param name="path">What follows <c>/api/v1/timelines/</c>.</param>
    public static TimelineName OfPage(string path, IQueryCollection query)
    {
        var scope = IsOn("local") ? ":local" : IsOn("remote") ? ":remote" : "";
        return new(path.Trim('/').ToLowerInvariant().Split('/', 2) switch
        {
            ["public"] => $"public{scope}",
            ["tag", var tag] => $"hashtag{scope} {tag}",
            ["link"] => $"link {query["url"]}",
            var parts => string.Join(' ', parts),
        });

        bool IsOn(string flag) => query[flag].ToString().ToLowerInvariant() is not ("" or "false" or "0");
    }

    /// <param name="stream">Such as <c>user</c> or <c>hashtag:local</c>.</param>
    /// <param name="argument">The tag, or the list's id.</param>
    public static TimelineName OfStream(string? stream, string? argument) =>
        new((stream is null or "user" ? "home" : $"{stream.Replace(":media", "")} {argument}").TrimEnd().ToLowerInvariant());
}
