using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Weir.Simulator.Demo;
using Weir.Simulator.Replay;

namespace Weir.Simulator;

/// <summary>
/// Runs the simulator as a process of its own, for <c>weir up --demo</c> and <c>weir up
/// --replay</c>.
/// </summary>
internal static class SimulatorCommand
{
    private static readonly Option<ushort> Port =
        new("--port") { Description = "The port of every simulated server.", Required = true };
    private static readonly Option<string> Address =
        new("--address") { Description = "The IP address to listen on (127.0.0.1)." };
    private static readonly Option<bool> Demo = new("--demo") { Description = "Serve an invented network." };
    private static readonly Option<int?> Seed = new("--seed") { Description = "Which invented network (1)." };
    private static readonly Option<string> Replay =
        new("--replay") { Description = "Serve a saved Jetstream capture." };

    private static Task<int> Main(string[] args)
    {
        var command = new RootCommand("Simulates Bluesky and the sites that it links to.")
        {
            Port, Address, Demo, Seed, Replay,
        };
        command.SetAction(RunAsync);
        return command.Parse(args).InvokeAsync();
    }

    private static async Task<int> RunAsync(ParseResult arguments, CancellationToken stopping)
    {
        var file = arguments.GetValue(Replay);
        var isDemo = arguments.GetValue(Demo);
        var isReplay = file is not null;
        if (isDemo == isReplay)
        {
            return Fail("Give either --demo or --replay FILE.");
        }

        if (!IPAddress.TryParse(arguments.GetValue(Address) ?? "127.0.0.1", out var address))
        {
            return Fail($"--address must be an IP address, not '{arguments.GetValue(Address)}'.");
        }

        var options = new SimulationOptions
        {
            Address = address,
            Port = arguments.GetValue(Port),
            Seed = arguments.GetValue(Seed) ?? 1,
            LogRequests = false,
        };
        try
        {
            if (file is null)
            {
                await RunDemoAsync(options, stopping);
            }
            else
            {
                await RunReplayAsync(options, file, stopping);
            }

            return 0;
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            return 0;
        }
        catch (Exception exception) when (exception is CaptureException or IOException or SocketException)
        {
            return Fail(exception.Message);
        }
    }

    private static async Task RunDemoAsync(SimulationOptions options, CancellationToken stopping)
    {
        await using var demo = await DemoNetwork.StartAsync(options);
        Console.WriteLine(
            $"Serving an invented network at {demo.Simulation.Url}. Its member is {DemoNetwork.MemberHandle}.");
        await demo.RunAsync(stopping);
    }

    private static async Task RunReplayAsync(SimulationOptions options, string file, CancellationToken stopping)
    {
        var capture = Capture.Read(file);
        foreach (var line in capture.Report())
        {
            Console.WriteLine(line);
        }

        await using var simulation = await Simulation.StartAsync(options, capture.ReplayOn);
        await Task.Delay(Timeout.Infinite, stopping);
    }

    private static int Fail(string message)
    {
        Console.Error.WriteLine(message);
        return 1;
    }
}
