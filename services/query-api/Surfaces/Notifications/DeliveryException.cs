namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>A message did not get to its destination. The text is shown to the member.</summary>
/// <param name="isFinal">True when the destination has refused it for good.</param>
internal sealed class DeliveryException(string message, bool isFinal = false) : Exception(message)
{
    public bool IsFinal { get; } = isFinal;
}
