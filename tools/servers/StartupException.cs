namespace Weir.Servers;

/// <summary>Something could not be started. The message is written for the user and names the cause.</summary>
public sealed class StartupException(string message) : Exception(message);
