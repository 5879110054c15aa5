using System.CommandLine;
using Weir.Cli.Up;

namespace Weir.Cli.Operations;

/// <summary>
/// <c>weir probe</c> is a container's health check. It exists because the image has no shell
/// and no curl.
/// </summary>
internal sealed class ProbeCommand : Command
{
    private const int DefaultOpsPort = 9090;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    private readonly Option<int?> _port =
        CommandOptions.Number("--port", $"The service's operations port ({DefaultOpsPort}).", 1, ushort.MaxValue);

    public ProbeCommand()
        : base("probe", "Fail unless the service on this machine is ready.")
    {
        Hidden = true;
        Add(_port);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult input, CancellationToken cancellation)
    {
        var url = $"{PortPlan.UrlOf(input.GetValue(_port) ?? DefaultOpsPort)}/readyz";
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = Timeout };
        try
        {
            await http.GetStringAsync(url, cancellation);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            throw new CommandException($"{url} is not ready: {error.Message}");
        }
    }
}
