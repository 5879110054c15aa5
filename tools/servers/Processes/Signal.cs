namespace Weir.Servers.Processes;

/// <summary>Signals whose numbers are the same on every Unix.</summary>
public enum Signal
{
    Interrupt = 2,
    Kill = 9,
    Terminate = 15,
}
