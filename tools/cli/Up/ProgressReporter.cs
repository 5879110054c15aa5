using Grpc.Core;
using Weir.Cli.Client;
using Weir.Cli.Links;
using Weir.Cli.Network;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Up;

/// <summary>Prints the crawl's progress and the top links whenever they have changed: often at first, then once a minute.</summary>
internal sealed class Ticker(ApiClient api, Terminal terminal, UpOptions options, Member? member)
{
    private const int Links = 5;

    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(1);

    private string _progress = "";
    private List<(string Url, int Shares)> _ranking = [];

    public async Task RunAsync(CancellationToken stopping)
    {
        for (var pause = TimeSpan.FromSeconds(1); ; pause = pause * 1.3 < LongestPause ? pause * 1.3 : LongestPause)
        {
            try
            {
                var viewer = member?.Did ?? (options.Everyone ? "" : await api.DefaultViewerAsync(stopping));
                await ShowProgressAsync(viewer, stopping);
                await ShowLinksAsync(viewer, stopping);
            }
            catch (RpcException error) when (!stopping.IsCancellationRequested)
            {
                // The supervisor has reported a service that is away, and is bringing it back.
                Say(error.StatusCode == StatusCode.Unavailable ? _progress : error.Status.Detail);
            }

            await Task.Delay(pause, stopping);
        }
    }

    private async Task ShowProgressAsync(string viewer, CancellationToken cancellation)
    {
        if (viewer.Length > 0)
        {
            var network = await api.Network.GetNetworkAsync(new() { Viewer = viewer }, cancellationToken: cancellation);
            Say(NetworkSummary.Line(network));
        }
        else if (!options.Everyone && (await api.Members.ListMembersAsync(new(), cancellationToken: cancellation)).Members.Count == 0)
        {
            Say("There is no member yet. In another terminal, run: weir add you.bsky.social");
        }
    }

    private async Task ShowLinksAsync(string viewer, CancellationToken cancellation)
    {
        var page = await api.Links.ListTopLinksAsync(new() { Viewer = viewer, PageSize = Links }, cancellationToken: cancellation);
        var ranking = page.Links.Select(link => (link.Url, link.Shares)).ToList();
        if (ranking.Count > 0 && !ranking.SequenceEqual(_ranking))
        {
            _ranking = ranking;
            terminal.Line();
            terminal.Line(($"Top links at {DateTime.Now:HH:mm:ss}", Terminal.Strong));
            LinkList.Print(terminal, page.Links);
        }
    }

    private void Say(string progress)
    {
        if (progress != _progress)
        {
            _progress = progress;
            terminal.Progress(progress);
        }
    }
}
