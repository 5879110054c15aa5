using Weir.Servers.Processes;

namespace Weir.Servers.Docker;

/// <summary>A running Docker engine, and the path of the client that reaches it.</summary>
internal sealed record DockerEngine(string Program, bool IsRootless)
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(10);

    /// <summary>
    /// Returns null unless a Linux engine answers. An installed client alone is not enough.
    /// </summary>
    public static async Task<DockerEngine?> FindAsync(string? program, CancellationToken cancellation)
    {
        if (program is null)
        {
            return null;
        }

        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(AnswerTimeout);
        try
        {
            string[] info = [program, "info", "--format", "{{.OSType}} {{.SecurityOptions}}"];
            var result = await Programs.RunAsync(info, timeout.Token);
            if (result.ExitCode != 0 || !result.Output.StartsWith("linux", StringComparison.Ordinal))
            {
                return null;
            }

            return new DockerEngine(program, IsRootless: result.Output.Contains("rootless", StringComparison.Ordinal));
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }

    /// <summary>
    /// Describes an attached <c>docker run</c>. A container outlives a client that is killed, and would keep its name
    /// and ports, so it is removed before each start and after each end.
    /// </summary>
    public Launch Attach(string container, IReadOnlyList<string> command) => new(command)
    {
        Prepare = cancellation => RemoveContainersAsync([container], cancellation),
        CleanUp = () => RemoveContainersAsync([container], CancellationToken.None),
    };

    /// <summary>Kills and removes those of the containers that exist.</summary>
    public Task RemoveContainersAsync(IEnumerable<string> names, CancellationToken cancellation) =>
        Programs.RunAsync([Program, "rm", "--force", .. names], cancellation);

    /// <summary>Removes those of the volumes that exist.</summary>
    public Task RemoveVolumesAsync(IEnumerable<string> names, CancellationToken cancellation) =>
        Programs.RunAsync([Program, "volume", "rm", "--force", .. names], cancellation);
}
