using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Surfaces.Api.Streams;

/// <summary>The settings under <c>Feeds</c> that query-api reads.</summary>
internal sealed class WatchOptions
{
    /// <summary>A stream is cut off when one message has waited this long for the client to read.</summary>
    [ConfigurationKeyName("WatchPatience")]
    [Range(typeof(TimeSpan), "00:00:00.1", "01:00:00")]
    public TimeSpan WriteTimeout { get; set; } = TimeSpan.FromSeconds(30);
}
