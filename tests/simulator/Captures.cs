using Weir.Simulator.Replay;

namespace Weir.Simulator.Tests;

internal static class Captures
{
    public static Capture Read(byte[] file)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder["capture"], file);
        return Capture.Read(folder["capture"]);
    }
}
