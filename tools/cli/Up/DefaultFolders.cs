using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>Where the data goes without <c>--data</c>. Invented people and old captures never mix with a member's own network.</summary>
internal static class DefaultFolders
{
    public static DataFolder Live => Named("live");

    public static DataFolder Demo => Named("demo");

    public static DataFolder Replay => Named("replay");

    /// <summary>The one whose stack was started last and has not stopped, if any.</summary>
    public static DataFolder? InUse() => new[] { Live, Demo, Replay }
        .Where(folder => FolderClaim.PortsOf(folder) is not null)
        .MaxBy(folder => Directory.GetLastWriteTimeUtc(folder.RunFolder));

    private static DataFolder Named(string name) => new(Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "weir",
        name));
}
