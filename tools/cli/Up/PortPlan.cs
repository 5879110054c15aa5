using System.Net;
using System.Net.Sockets;
using Weir.Contracts;
using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>Assigns each process its loopback ports, from <c>--port N</c> up to N+39.</summary>
internal sealed record PortPlan(int First)
{
    public const int Default = 8080;
    public const int Count = 40;

    public int Http => First;

    public int Grpc => First + 1;

    public int Proxy => First + 2;

    public int Simulator => First + 3;

    public ServerPorts Servers => new(First + 29);

    public int Traces => First + 35;

    public int Otlp => First + 36;

    public static string UrlOf(int port) => $"http://127.0.0.1:{port}";

    /// <summary>Returns the port of a service's health and metrics routes.</summary>
    public int OpsOf(string service) => First + 10 + ServiceCatalog.IndexOf(service);

    public int GrpcOf(string service) =>
        service == ServiceNames.QueryApi ? Grpc : First + 20 + ServiceCatalog.IndexOf(service);

    public int? HttpOf(string service) => service switch
    {
        ServiceNames.QueryApi => Http,
        ServiceNames.DedupProxy => Proxy,
        _ => null,
    };

    /// <summary>Fails on the first port that something else holds, before anything is started.</summary>
    public void RequireFree(IEnumerable<string> services, bool withSimulator, bool withTraces)
    {
        var needed = new SortedSet<int>(Enumerable.Range(Servers.First, ServerPorts.Count));
        foreach (var service in services)
        {
            needed.Add(GrpcOf(service));
            needed.Add(OpsOf(service));
            if (HttpOf(service) is { } http)
            {
                needed.Add(http);
            }
        }

        if (withSimulator)
        {
            needed.Add(Simulator);
        }

        if (withTraces)
        {
            needed.Add(Traces);
            needed.Add(Otlp);
        }

        foreach (var port in needed)
        {
            RequireFree(port);
        }
    }

    private void RequireFree(int port)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, port);
            listener.Start();
        }
        catch (SocketException error)
        {
            var cause = error.SocketErrorCode == SocketError.AddressAlreadyInUse
                ? "is already in use"
                : "is not open to this user";
            throw new StartupException(
                $"Port {port} {cause}. Weir needs {First} to {First + Count - 1}: choose others with --port.");
        }
    }
}
