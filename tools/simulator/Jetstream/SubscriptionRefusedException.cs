namespace Weir.Simulator.Jetstream;

/// <summary>The real server would answer this request to subscribe with 400.</summary>
internal sealed class SubscriptionRefusedException(string error, string message) : Exception(message)
{
    /// <summary>The name of the XRPC error, such as <c>CursorTooOld</c>.</summary>
    public string Error => error;
}
