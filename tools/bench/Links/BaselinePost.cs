namespace Weir.Bench.Links;

/// <summary>The message of <see cref="BrokerBaseline"/>. MassTransit needs its type to be public.</summary>
public sealed record BaselinePost(string Text);
