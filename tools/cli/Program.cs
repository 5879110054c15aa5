using System.Runtime.InteropServices;

namespace Weir.Cli;

/// <summary>
/// Runs the <c>weir</c> command. A signal cancels the command instead of ending the process, so
/// that <c>weir up</c> can stop what it started.
/// </summary>
internal static class Program
{
    private static async Task<int> Main(string[] args)
    {
        using var stopping = new CancellationTokenSource();
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var onHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);
        return await WeirCommand.RunAsync(args, Console.Out, Console.Error, stopping.Token);

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stopping.Cancel();
        }
    }
}
