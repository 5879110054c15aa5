namespace Weir.Bench;

/// <summary>
/// A benchmark that can be run by name. The program finds every class that implements this interface.
/// </summary>
internal interface IBenchmark
{
    /// <summary>The name to give on the command line.</summary>
    string Name { get; }

    /// <summary>One line for the list of benchmarks.</summary>
    string Summary { get; }

    /// <param name="cancellation">
    /// Fires on Ctrl-C and at the time limit. The benchmark must then stop whatever it has started.
    /// </param>
    Task RunAsync(Report report, CancellationToken cancellation);
}
