using Grpc.Core;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.Contracts;
using Weir.V1;

namespace Weir.Cli.Up;

/// <summary>
/// One run of <c>weir up</c>. It locks the data folder, starts the stack, adds the member, and
/// reports progress until it is told to stop.
/// </summary>
internal sealed class UpSession(UpOptions options, Terminal terminal, bool asJson)
{
    public async Task RunAsync(CancellationToken stopping)
    {
        if (OperatingSystem.IsWindows())
        {
            throw new CommandException("`weir up` needs Linux or macOS. On Windows, run it in WSL.");
        }

        if (options.Offline && options.Otlp is { IsLoopback: false })
        {
            throw new CommandException(
                $"--otlp names {options.Otlp.Host}, which is not a loopback address, and this run is offline.");
        }

        using var folderLock = DataFolderLock.Acquire(options.Folder, options.Ports);
        await using var stack = new StackProcesses(options, terminal);
        try
        {
            await stack.StartAsync(stopping);

            // The member is added at the crawler first. So a wrong handle ends the run, and a right one is a member,
            // before query-api reports that it is ready.
            await AddMemberAsync(ServiceNames.NetworkCrawler, stack.Settings.ServiceKey, stopping);
            await stack.OpenApiAsync(stopping);

            // Only query-api can issue the member's token.
            var member = await AddMemberAsync(ServiceNames.QueryApi, stack.Settings.AdminKey, stopping);
            PrintAddresses(member, stack.Settings.Services);

            if (asJson)
            {
                await Task.Delay(Timeout.Infinite, stopping);
            }
            else
            {
                using var api = Connect(ServiceNames.QueryApi, stack.Settings.AdminKey);
                await new ProgressReporter(api, terminal, options, member).RunAsync(stopping);
            }
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            terminal.Progress("Stopping...");
        }
    }

    private ApiClient Connect(string service, string key) =>
        new(new Uri(PortPlan.UrlOf(options.Ports.GrpcOf(service))), key);

    private async Task<Member?> AddMemberAsync(string service, string key, CancellationToken cancellation)
    {
        if (options.Handle is null)
        {
            return null;
        }

        using var api = Connect(service, key);
        try
        {
            var request = new AddMemberRequest { Actor = options.Handle };
            return await api.Members.AddMemberAsync(request, cancellationToken: cancellation);
        }
        catch (RpcException error)
        {
            throw api.Explain(error);
        }
    }

    private void PrintAddresses(Member? member, IReadOnlyList<string> services)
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

        terminal.Line("Weir is up. Ctrl-C stops it.", Terminal.Bold);
        terminal.Fields(
            ("HTTP", ready.Http),
            ("gRPC", ready.Grpc),
            ("Mastodon proxy", ready.Proxy),
            ("Traces", ready.Traces),
            ("Admin key", ready.AdminKeyFile),
            ("Logs", options.Folder.LogFolder),
            ("Member", member is null ? null : Format.Account(member.Handle, member.Did)),
            ("Sign in", member?.SignInUrl));
    }
}
