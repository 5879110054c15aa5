namespace Weir.Servers.Processes;

/// <summary>
/// The environment variables that keep a service's memory small. glibc and the runtime read these from nowhere else.
/// The settings that a build can carry are in <c>services/Directory.Build.props</c>.
/// </summary>
public static class MemoryVariables
{
    public static IReadOnlyDictionary<string, string?> All { get; } = new Dictionary<string, string?>
    {
        // Otherwise glibc keeps a heap for each thread on which the runtime has compiled code.
        ["MALLOC_ARENA_MAX"] = "1",

        // The compiler works in blocks of 64 KiB. glibc returns a freed block to the system if it was mapped alone.
        ["MALLOC_MMAP_THRESHOLD_"] = "65536",

        // The youngest generation starts at 1 MiB, and grows when objects survive it. The value is hexadecimal.
        ["DOTNET_GCgen0size"] = "100000",
    };
}
