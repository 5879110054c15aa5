using System.CommandLine;
using Grpc.Core;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Feeds;

internal sealed class FeedCommand : ClientCommand
{
    private static readonly TimeSpan ResumePause = TimeSpan.FromSeconds(1);

    private readonly Argument<string?> _viewer = Viewer.Argument("Whose following feed. By default the only member's, or else everyone's.");
    private readonly Option<bool> _follow = new("--follow", "-f") { Description = "Go on printing new activities until Ctrl-C." };
    private readonly Option<int?> _limit = Flags.Number("--limit", "How many activities (20).", 1, 100);
    private readonly Option<bool> _global = new("--global") { Description = "Everyone's activities." };
    private readonly Option<string> _actor = new("--actor") { Description = "One account's activities.", HelpName = "HANDLE" };
    private readonly Option<string> _collection = new("--collection") { Description = "One collection's activities.", HelpName = "NAME" };
    private readonly Option<UrlType?> _type = Flags.Choice<UrlType>("--type", "Only links of this type.");
    private readonly Option<string> _source = new("--source") { Description = "Only bluesky, semble, margin, api, or an app's own." };
    private readonly Option<bool> _replies = new("--replies") { Description = "Include replies." };

    public FeedCommand(Terminal terminal)
        : base("feed", "Show a feed, newest first. With --follow, oldest first.", terminal) =>
        Accept(_viewer, _follow, _limit, _global, _actor, _collection, _type, _source, _replies);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new ListFeedRequest
        {
            Viewer = line.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation),
            PageSize = line.GetValue(_limit) ?? 0,
            Kind = line.GetValue(_global) ? FeedKind.Global : FeedKind.Unspecified,
            Actor = line.GetValue(_actor) ?? "",
            Collection = line.GetValue(_collection) ?? "",
            UrlType = line.GetValue(_type) ?? default,
            Source = line.GetValue(_source) ?? "",
            IncludeReplies = line.GetValue(_replies),
        };
        if (line.GetValue(_follow))
        {
            await FollowAsync(api, request, cancellation);
            return;
        }

        var page = await api.Feeds.ListFeedAsync(request, cancellationToken: cancellation);
        Show(page, () =>
        {
            if (page.Activities.Count == 0)
            {
                Terminal.Line("No activities.");
            }

            page.Activities.ToList().ForEach(activity => ActivityLines.Print(Terminal, activity));
        });
    }

    private async Task FollowAsync(ApiClient api, ListFeedRequest feed, CancellationToken cancellation)
    {
        var watch = new WatchFeedRequest
        {
            Viewer = feed.Viewer,
            Kind = feed.Kind,
            Actor = feed.Actor,
            Collection = feed.Collection,
            UrlType = feed.UrlType,
            Source = feed.Source,
            IncludeReplies = feed.IncludeReplies,
        };
        HashSet<string>? listed = null;
        var wasLost = false;
        while (true)
        {
            try
            {
                using var call = api.Feeds.WatchFeed(watch, cancellationToken: cancellation);
                await foreach (var message in call.ResponseStream.ReadAllAsync(cancellation))
                {
                    // The page is read only once the stream is open, so nothing falls between the two.
                    listed ??= await PrintPageAsync(api, feed, cancellation);
                    if (message.Activity is { } activity && !listed.Contains(activity.Id))
                    {
                        Print(activity);
                    }

                    (watch.ResumeToken, wasLost) = (message.ResumeToken, false);
                }
            }
            catch (RpcException error) when (listed is not null && CanResume(error) && !cancellation.IsCancellationRequested)
            {
                if (!wasLost)
                {
                    Terminal.Progress("The stream was interrupted. Resuming...");
                }

                wasLost = true;
            }

            await Task.Delay(ResumePause, cancellation);
        }
    }

    private static bool CanResume(RpcException error) =>
        error.StatusCode is StatusCode.Unavailable or StatusCode.Cancelled or StatusCode.Internal;

    private async Task<HashSet<string>> PrintPageAsync(ApiClient api, ListFeedRequest feed, CancellationToken cancellation)
    {
        var page = await api.Feeds.ListFeedAsync(feed, cancellationToken: cancellation);
        page.Activities.Reverse().ToList().ForEach(Print);
        return [.. page.Activities.Select(activity => activity.Id)];
    }

    private void Print(Activity activity) => Show(activity, () => ActivityLines.Print(Terminal, activity));
}
