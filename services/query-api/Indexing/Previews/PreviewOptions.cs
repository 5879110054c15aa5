using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>The settings under <c>Previews</c>, which say how links' pages are fetched.</summary>
internal sealed class PreviewOptions
{
    public bool Enabled { get; set; } = true;

    /// <summary>The limit for each host, shared by all replicas.</summary>
    [Range(0.01, 10_000)]
    public double RequestsPerSecond { get; set; } = 1;

    /// <summary>The limit for a page with all its redirects. Waiting for a host's rate limit does not count.</summary>
    [Range(typeof(TimeSpan), "00:00:00.1", "00:00:30")]
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(10);
}
