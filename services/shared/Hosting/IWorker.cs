namespace Weir.Shared.Hosting;

/// <summary>
/// Background work that is done in steps. Each step has its own service scope, and a failed one is retried.
/// </summary>
public interface IWorker
{
    /// <summary>Does one step, and returns true if there may be more to do at once.</summary>
    Task<bool> StepAsync(CancellationToken cancellation);
}
