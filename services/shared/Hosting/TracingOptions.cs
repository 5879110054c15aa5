using System.ComponentModel.DataAnnotations;

namespace Weir.Shared.Hosting;

/// <summary>The settings under <c>Tracing</c>.</summary>
public sealed class TracingOptions
{
    /// <summary>The share of events, calls and jobs that are traced.</summary>
    [Range(0.0, 1.0)]
    public double SampleRatio { get; set; } = 1;
}
