namespace Weir.Simulator.Demo;

/// <summary>An invented publication, and the templates of the stories that it publishes.</summary>
internal sealed record Publication(string Name, Headline[] Headlines);
