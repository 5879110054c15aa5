using Grpc.Core;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.Contracts;
using Weir.V1;

namespace Weir.Cli.Up;

/// <summary>One run of <c>weir up</c>, from claiming the folder until the signal to stop.</summary>
internal sealed class Session(UpOptions options, Terminal terminal, bool asJson)
{
    public async Task<int> RunAsync(CancellationToken stopping)
    {
        if (OperatingSystem.IsWindows())
        {
            throw new CommandException("`weir up` needs Linux or macOS. On Windows, run it in WSL.");
        }

        if (options is { Offline: true, Otlp.IsLoopback: false })
        {
            throw new CommandException($"--otlp names {options.Otlp.Host}, which is not a loopback address, and this run is offline.");
        }

        using var claim = FolderClaim.Take(options.Folder, options.Ports);
        await using var stack = new Stack(options, terminal);
        try
        {
            await stack.StartBehindTheApiAsync(stopping);

            // The crawler is asked first, so that a wrong handle ends the run, and a right one is in, before anything says "ready".
            await AddMemberAsync(ServiceNames.NetworkCrawler, stack.Settings.ServiceKey, stopping);
            await stack.StartApiAsync(stopping);
            var member = await AddMemberAsync(ServiceNames.QueryApi, stack.Settings.AdminKey, stopping);
            Announce(member, stack.Settings.Services);

            using var api = Connect(ServiceNames.QueryApi, stack.Settings.AdminKey);
            await (asJson ? Task.Delay(Timeout.Infinite, stopping) : new Ticker(api, terminal, options, member).RunAsync(stopping));
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            terminal.Progress("Stopping...");
        }

        return 0;
    }

    private ApiClient Connect(string service, string key) => new(new Uri(PortPlan.UrlOf(options.Ports.GrpcOf(service))), key);

    private async Task<Member?> AddMemberAsync(string service, string key, CancellationToken cancellation)
    {
        if (options.Handle is null)
        {
            return null;
        }

        using var api = Connect(service, key);
        try
        {
            return await api.Members.AddMemberAsync(new() { Actor = options.Handle }, cancellationToken: cancellation);
        }
        catch (RpcException error)
        {
            throw api.Explain(error);
        }
    }

    private void Announce(Member? member, IReadOnlyList<string> services)
    {
        var ready = new
        {
            Http = PortPlan.UrlOf(options.Ports.Http),
            Grpc = PortPlan.UrlOf(options.Ports.Grpc),
            Proxy = services.Contains(ServiceNames.DedupProxy) ? PortPlan.UrlOf(options.Ports.Proxy) : null,
            Traces = options.Traces ? PortPlan.UrlOf(options.Ports.Traces) : null,
            Data = options.Folder.Root,
            options.Folder.AdminKeyFile,
            Member = member is null ? null : new { member.Did, member.Handle, member.Token, member.SignInUrl },
        };
        if (asJson)
        {
            terminal.Json(ready);
            return;
        }

        terminal.Line(("Weir is up. Ctrl-C stops it.", Terminal.Strong));
        terminal.Facts(
            ("HTTP", ready.Http),
            ("gRPC", ready.Grpc),
            ("Mastodon proxy", ready.Proxy ?? ""),
            ("Traces", ready.Traces ?? ""),
            ("Admin key", ready.AdminKeyFile),
            ("Logs", options.Folder.LogFolder),
            ("Member", member is null ? "" : Words.Account(member.Handle, member.Did)),
            ("Sign in", member?.SignInUrl ?? ""));
    }
}
