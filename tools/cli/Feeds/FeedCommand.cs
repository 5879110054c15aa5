using System.CommandLine;
using Grpc.Core;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Feeds;

/// <summary>
/// <c>weir feed</c> prints a page of a feed. With <c>--follow</c> it goes on to print new
/// activities, and reconnects when the stream breaks.
/// </summary>
internal sealed class FeedCommand : ClientCommand
{
    private static readonly TimeSpan ReconnectDelay = TimeSpan.FromSeconds(1);

    private readonly Argument<string?> _viewer =
        ViewerInput.Argument("Whose following feed. By default the only member's, or else everyone's.");
    private readonly Option<bool> _follow =
        CommandOptions.Switch("--follow", "Go on printing new activities until Ctrl-C.", "-f");
    private readonly Option<int?> _limit = CommandOptions.Limit("How many activities (20).");
    private readonly Option<bool> _global = CommandOptions.Switch("--global", "Everyone's activities.");
    private readonly Option<string?> _actor = CommandOptions.Text("--actor", "One account's activities.", "HANDLE");
    private readonly Option<string?> _collection =
        CommandOptions.Text("--collection", "One collection's activities.", "NAME");
    private readonly Option<UrlType?> _type = CommandOptions.Choice<UrlType>("--type", "Only links of this type.");
    private readonly Option<string?> _source =
        CommandOptions.Text("--source", "Only bluesky, semble, margin, api, or an app's own.");
    private readonly Option<bool> _replies = CommandOptions.Switch("--replies", "Include replies.");

    public FeedCommand(Terminal terminal)
        : base("feed", "Show a feed, newest first. With --follow, oldest first.", terminal)
    {
        AddInputs(_viewer, _follow, _limit, _global, _actor, _collection, _type, _source, _replies);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var isFollowing = !input.GetValue(_global) && (input.GetValue(_actor) ?? input.GetValue(_collection)) is null;
        var request = new ListFeedRequest
        {
            Viewer = input.GetValue(_viewer)
                ?? await api.DefaultViewerAsync(cancellation, isFollowing ? NoteEveryone : null),
            PageSize = input.GetValue(_limit) ?? 0,
            Kind = input.GetValue(_global) ? FeedKind.Global : FeedKind.Unspecified,
            Actor = input.GetValue(_actor) ?? "",
            Collection = input.GetValue(_collection) ?? "",
            UrlType = input.GetValue(_type) ?? default,
            Source = input.GetValue(_source) ?? "",
            IncludeReplies = input.GetValue(_replies),
        };
        if (input.GetValue(_follow))
        {
            await FollowAsync(api, request, cancellation);
            return;
        }

        var page = await api.Feeds.ListFeedAsync(request, cancellationToken: cancellation);
        PrintReply(page, () =>
        {
            if (page.Activities.Count == 0)
            {
                Terminal.Line("No activities.");
            }

            foreach (var activity in page.Activities)
            {
                ActivityLines.Print(Terminal, activity);
            }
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
        HashSet<string>? firstPageIds = null;
        var isReconnecting = false;
        while (true)
        {
            try
            {
                using var call = api.Feeds.WatchFeed(watch, cancellationToken: cancellation);
                await foreach (var message in call.ResponseStream.ReadAllAsync(cancellation))
                {
                    // The first page is read after the stream has opened, so no activity falls between the
                    // two. An activity that is in both is printed once.
                    firstPageIds ??= await PrintFirstPageAsync(api, feed, cancellation);
                    if (message.Activity is { } activity && !firstPageIds.Contains(activity.Id))
                    {
                        Print(activity);
                    }

                    watch.ResumeToken = message.ResumeToken;
                    isReconnecting = false;
                }
            }
            catch (RpcException error) when (
                firstPageIds is not null && CanResume(error) && !cancellation.IsCancellationRequested)
            {
                if (!isReconnecting)
                {
                    Terminal.Progress("The stream was interrupted. Resuming...");
                }

                isReconnecting = true;
            }

            await Task.Delay(ReconnectDelay, cancellation);
        }
    }

    private static bool CanResume(RpcException error) =>
        error.StatusCode is StatusCode.Unavailable or StatusCode.Cancelled or StatusCode.Internal;

    /// <returns>The ids of the activities that were printed.</returns>
    private async Task<HashSet<string>> PrintFirstPageAsync(
        ApiClient api, ListFeedRequest feed, CancellationToken cancellation)
    {
        var page = await api.Feeds.ListFeedAsync(feed, cancellationToken: cancellation);
        foreach (var activity in page.Activities.Reverse())
        {
            Print(activity);
        }

        return page.Activities.Select(activity => activity.Id).ToHashSet();
    }

    private void Print(Activity activity) => PrintReply(activity, () => ActivityLines.Print(Terminal, activity));
}
