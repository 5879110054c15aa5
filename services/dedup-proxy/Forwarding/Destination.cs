namespace Weir.DedupProxy.Forwarding;

/// <summary>A server that requests may be sent to, and the client to send them with.</summary>
internal sealed record Destination(string Origin, HttpMessageInvoker Client);
