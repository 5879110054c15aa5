using System.Runtime.InteropServices;

namespace Weir.Bench;

internal static class Program
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromHours(1);

    private static async Task<int> Main(string[] names)
    {
        var benchmarks = typeof(Program).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
            .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
            .ToDictionary(benchmark => benchmark.Name);
        if (names.Length == 0 || !names.All(benchmarks.ContainsKey))
        {
            Console.WriteLine("Usage: tools/bench/run NAME...");
            foreach (var benchmark in benchmarks.Values.OrderBy(benchmark => benchmark.Name))
            {
                Console.WriteLine($"  {benchmark.Name,-16}{benchmark.Summary}");
            }

            return names.Length == 0 ? 0 : 2;
        }

        using var stopping = new CancellationTokenSource(TimeLimit);
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        var report = new Report();
        try
        {
            foreach (var name in names)
            {
                await benchmarks[name].RunAsync(report, stopping.Token);
            }
        }
        catch (Exception error)
        {
            // Left unhandled, it would end the process before the benchmark's own clean-up had stopped its servers.
            Console.Error.WriteLine(stopping.IsCancellationRequested ? "Stopped early." : error);
            return 2;
        }
        finally
        {
            report.Print();
        }

        return report.MetEveryTarget ? 0 : 1;

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stopping.Cancel();
        }
    }
}
