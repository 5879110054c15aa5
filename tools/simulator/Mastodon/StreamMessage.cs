namespace Weir.Simulator.Mastodon;

/// <summary>One event of the streaming API, on its way to a client.</summary>
/// <param name="Stream">The stream's name, followed by its tag or list if it has one.</param>
internal sealed record StreamMessage(string[] Stream, string Event, string? Payload);
