namespace Weir.Servers;

/// <summary>
/// Names the files in the folder where one <c>weir up</c> keeps its data, keys, logs and pid
/// files.
/// </summary>
public sealed class DataFolder(string path)
{
    public string Root { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    public string RunFolder => Path.Combine(Root, "run");

    public string LogFolder => Path.Combine(Root, "logs");

    public string AdminKeyFile => Path.Combine(Root, "admin.key");

    public string ServiceKeyFile => Path.Combine(Root, "service.key");

    /// <summary>Exists once the whole stack has started.</summary>
    public string ReadyFile => Path.Combine(RunFolder, "ready");

    public string PidFile(string name) => Path.Combine(RunFolder, name + ".pid");

    public string LogFile(string name) => Path.Combine(LogFolder, name + ".log");

    public string CreateSubfolder(string name) => Secrets.CreateFolder(Path.Combine(Root, name));

    public void Create()
    {
        Secrets.CreateFolder(Root);
        Secrets.CreateFolder(RunFolder);
        Secrets.CreateFolder(LogFolder);
    }
}
