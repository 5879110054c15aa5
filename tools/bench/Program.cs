using System.Runtime.InteropServices;

namespace Weir.Bench;

/// <summary>Runs the benchmarks that the command line names, and prints their figures as one table.</summary>
internal static class Program
{
    private const int Success = 0;
    private const int MissedTarget = 1;
    private const int Failure = 2;

    private static readonly TimeSpan TimeLimit = TimeSpan.FromHours(1);

    private static async Task<int> Main(string[] names)
    {
        var benchmarks = FindBenchmarks();
        if (names.Length == 0 || !names.All(benchmarks.ContainsKey))
        {
            PrintUsage(benchmarks.Values);
            return names.Length == 0 ? Success : Failure;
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
            // Unless an exception is caught, the runtime may end the process without running the benchmark's
            // finally blocks, which stop the servers that it started.
            Console.Error.WriteLine(stopping.IsCancellationRequested ? "Stopped early." : error);
            return Failure;
        }
        finally
        {
            report.Print();
        }

        return report.MetEveryTarget ? Success : MissedTarget;

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stopping.Cancel();
        }
    }

    private static Dictionary<string, IBenchmark> FindBenchmarks() => typeof(Program).Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
        .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
        .ToDictionary(benchmark => benchmark.Name);

    private static void PrintUsage(IEnumerable<IBenchmark> benchmarks)
    {
        Console.WriteLine("Usage: tools/bench/run NAME...");
        foreach (var benchmark in benchmarks.OrderBy(benchmark => benchmark.Name))
        {
            Console.WriteLine($"  {benchmark.Name,-16}{benchmark.Summary}");
        }
    }
}
