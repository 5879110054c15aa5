using System.CommandLine;
using Weir.Cli.Up;

namespace Weir.Cli.Operations;

/// <summary>A container's health check. The image has no shell and no curl.</summary>
internal sealed class ProbeCommand : Command
{
    private const int DefaultOpsPort = 9090;

    private readonly Option<int?> _port = Flags.Number("--port", $"The service's operations port ({DefaultOpsPort}).", 1, ushort.MaxValue);

    public ProbeCommand()
        : base("probe", "Fail unless the service on this machine is ready.")
    {
        Hidden = true;
        Add(_port);
        SetAction(async (line, cancellation) =>
        {
            var url = $"{PortPlan.UrlOf(line.GetValue(_port) ?? DefaultOpsPort)}/readyz";
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(5) };
            try
            {
                await http.GetStringAsync(url, cancellation);
            }
            catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
            {
                throw new CommandException($"{url} is not ready: {error.Message}");
            }
        });
    }
}
