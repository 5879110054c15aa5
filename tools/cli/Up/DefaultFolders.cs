using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>
/// The data folders that are used without <c>--data</c>. Each mode has its own, so that
/// invented people and old captures never mix with a member's real network.
/// </summary>
internal static class DefaultFolders
{
    public static DataFolder Live => Named("live");

    public static DataFolder Demo => Named("demo");

    public static DataFolder Replay => Named("replay");

    /// <summary>
    /// Returns the default folder whose stack is running, or null. Of several, it takes the one
    /// that started last.
    /// </summary>
    public static DataFolder? InUse() => new[] { Live, Demo, Replay }
        .Where(folder => DataFolderLock.PortsOf(folder) is not null)
        .MaxBy(folder => Directory.GetLastWriteTimeUtc(folder.RunFolder));

    private static DataFolder Named(string name)
    {
        var userData = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return new DataFolder(Path.Combine(userData, "weir", name));
    }
}
