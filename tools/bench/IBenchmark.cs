namespace Weir.Bench;

/// <summary>One benchmark. Every class in this assembly that implements this is found and offered by its name.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Summary { get; }

    /// <param name="cancellation">Fires on Ctrl-C and at the time limit. Whatever was started must then be stopped.</param>
    Task RunAsync(Report report, CancellationToken cancellation);
}
