using Weir.Servers.Docker;
using Weir.Servers.Processes;

namespace Weir.Servers;

/// <summary>Finds out which kind of servers the user wants, and whether Docker is there.</summary>
public static class ServerKinds
{
    /// <summary>Returns the kind that <c>WEIR_SERVERS</c> names, or null if it is not set.</summary>
    public static ServerKind? Required()
    {
        var requested = Environment.GetEnvironmentVariable("WEIR_SERVERS")?.Trim().ToLowerInvariant();
        return requested switch
        {
            null or "" => null,
            "private" => ServerKind.Private,
            "docker" => ServerKind.Docker,
            _ => throw new StartupException($"WEIR_SERVERS is '{requested}', but must be 'private' or 'docker'."),
        };
    }

    /// <summary>Returns the kind to try first: the required one, or else Docker if an engine answers.</summary>
    public static Task<ServerKind> ChooseAsync(CancellationToken cancellation = default) =>
        ChooseAsync(Required(), Programs.Find("docker"), cancellation);

    /// <summary>Says why Docker is given up.</summary>
    public static string FallbackNotice(Exception cause) =>
        $"The servers did not start in Docker, so Weir runs private ones. {cause.Message}";

    internal static async Task<ServerKind> ChooseAsync(
        ServerKind? required, string? dockerProgram, CancellationToken cancellation)
    {
        if (required is { } kind)
        {
            return kind;
        }

        var engine = await DockerEngine.FindAsync(dockerProgram, cancellation);
        return engine is null ? ServerKind.Private : ServerKind.Docker;
    }
}
