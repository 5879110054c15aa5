namespace Weir.Servers;

public enum ServerKind
{
    /// <summary>The machine's own programs, run on a folder and ports of ours.</summary>
    Private,

    Docker,
}
