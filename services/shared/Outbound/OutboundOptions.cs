namespace Weir.Shared.Outbound;

/// <summary>The settings under <c>Outbound</c>, for every request that Weir makes to the outside.</summary>
public sealed class OutboundOptions
{
    /// <summary>Connect to loopback addresses only.</summary>
    public bool Offline { get; set; }

    public string UserAgent { get; set; } = "Weir/1.1 (self-hosted feed reader)";
}
