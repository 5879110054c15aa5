using Grpc.Core;
using Weir.Cli.Client;
using Weir.Cli.Network;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Up;

/// <summary>
/// Prints the crawl's progress whenever it changes, and the top links whenever their order does. It checks every
/// second until it has links to show, and then slows down to once a minute.
/// </summary>
internal sealed class ProgressReporter(ApiClient api, Terminal terminal, UpOptions options, Member? member)
{
    private const int LinksShown = 5;
    private const double FirstIntervalSeconds = 1;
    private const double MaxIntervalSeconds = 60;
    private const double IntervalGrowth = 1.3;

    private readonly RankingPrinter _ranking = new(terminal);
    private string _lastProgress = "";

    public async Task RunAsync(CancellationToken stopping)
    {
        var intervalSeconds = FirstIntervalSeconds;
        while (true)
        {
            try
            {
                var viewer = await ChooseViewerAsync(stopping);
                await PrintProgressAsync(viewer, stopping);
                await PrintLinksAsync(viewer, stopping);
            }
            catch (RpcException error) when (!stopping.IsCancellationRequested)
            {
                // The supervisor has already reported a service that is down, and is restarting it.
                if (error.StatusCode != StatusCode.Unavailable)
                {
                    PrintIfChanged(error.Status.Detail);
                }
            }

            await Task.Delay(TimeSpan.FromSeconds(intervalSeconds), stopping);
            if (_ranking.HasPrinted)
            {
                intervalSeconds = Math.Min(intervalSeconds * IntervalGrowth, MaxIntervalSeconds);
            }
        }
    }

    /// <summary>Returns an empty viewer for the links that everyone is sharing.</summary>
    private async Task<string> ChooseViewerAsync(CancellationToken cancellation)
    {
        if (member is not null)
        {
            return member.Did;
        }

        return options.Everyone ? "" : await api.DefaultViewerAsync(cancellation);
    }

    private async Task PrintProgressAsync(string viewer, CancellationToken cancellation)
    {
        if (viewer.Length > 0)
        {
            var request = new GetNetworkRequest { Viewer = viewer };
            var network = await api.Network.GetNetworkAsync(request, cancellationToken: cancellation);
            PrintIfChanged(NetworkSummary.Line(network));
        }
        else if (!options.Everyone)
        {
            var page = await api.Members.ListMembersAsync(new ListMembersRequest(), cancellationToken: cancellation);
            if (page.Members.Count == 0)
            {
                PrintIfChanged("There is no member yet. In another terminal, run: weir add you.bsky.social");
            }
        }
    }

    private async Task PrintLinksAsync(string viewer, CancellationToken cancellation)
    {
        var request = new ListTopLinksRequest { Viewer = viewer, Order = LinkOrder.Best, PageSize = LinksShown };
        var page = await api.Links.ListTopLinksAsync(request, cancellationToken: cancellation);
        _ranking.PrintIfReordered(page.Links);
    }

    private void PrintIfChanged(string progress)
    {
        if (progress != _lastProgress)
        {
            _lastProgress = progress;
            terminal.Progress(progress);
        }
    }
}
