namespace Weir.Releases.Tests;

/// <summary>The folder of what one release promised.</summary>
internal sealed record Release(string Name)
{
    private static readonly string Root = Path.Combine(Repository.Root, "tests", "releases");

    /// <summary>Oldest first.</summary>
    public static IEnumerable<Release> All => Directory.GetDirectories(Root)
        .Select(folder => Path.GetFileName(folder))
        .Where(name => Version.TryParse(name, out _))
        .OrderBy(name => Version.Parse(name))
        .Select(name => new Release(name));

    public static Release Newest => All.Last();

    public string Messages => Path.Combine(Root, Name, "messages");

    public string Schemas => Path.Combine(Root, Name, "schemas");

    public string SampleOf(string eventName) => Path.Combine(Messages, $"{eventName}.json");

    public string DumpOf(string service) => Path.Combine(Schemas, $"{service}.sql");

    /// <summary>The events or the services that a folder has a file for.</summary>
    public static IEnumerable<string> NamesIn(string folder) =>
        Directory.GetFiles(folder).Select(file => Path.GetFileNameWithoutExtension(file)).Order();

    public override string ToString() => Name;
}
