// Runs `dotnet test` with the given arguments on one set of servers, and ends with the totals. tools/test is the way in.
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Weir.Servers;
using Weir.TestRunner;
using Weir.TestSupport;

using var interrupted = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
using var results = new ScratchFolder();
var exitCode = 1;
try
{
    var servers = await SharedServers.GetAsync();
    var start = new ProcessStartInfo("dotnet", ["test", .. args, "--logger", "trx", "--results-directory", results.Path]);
    start.Environment[SharedServers.Variable] = JsonSerializer.Serialize(servers);
    using var tests = Process.Start(start)!;
    await using var onCancel = interrupted.Token.Register(() => tests.Kill(entireProcessTree: true));
    await tests.WaitForExitAsync();
    exitCode = tests.ExitCode;
}
catch (StartupException error)
{
    Console.Error.WriteLine(error.Message);
}
finally
{
    await SharedServers.StopAsync();
}

var totals = Totals.Read(results.Path);
if (totals.Passed + totals.Failed == 0)
{
    Console.Error.WriteLine("No test ran.");
}
else if (exitCode != 0 && totals.Failed == 0)
{
    Console.Error.WriteLine("The run was cut short: some tests have no result.");
}

Console.WriteLine(totals);
return exitCode == 0 && totals is { Passed: > 0, Failed: 0 } ? 0 : 1;

void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = true;
    interrupted.Cancel();
}
