namespace Weir.Simulator.Faults;

/// <summary>An HTTP request that the simulator received.</summary>
/// <param name="Target">The path and query, unescaped.</param>
public sealed record LoggedRequest(string Method, string Target, IReadOnlyDictionary<string, string> Headers);
