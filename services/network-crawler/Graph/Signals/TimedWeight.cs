namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>A weight, and the time at which it held.</summary>
internal readonly record struct TimedWeight(double Weight, DateTimeOffset At);
