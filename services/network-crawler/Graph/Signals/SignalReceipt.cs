using System.ComponentModel.DataAnnotations.Schema;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>Records that a signal with a request id has been counted, so that a repeat is not.</summary>
internal sealed record SignalReceipt(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] long Id, DateTimeOffset ReceivedAt);
