using Weir.Servers.Processes;

namespace Weir.Servers.Docker;

/// <summary>A running Docker engine, and the path of the client that reaches it.</summary>
internal sealed record DockerEngine(string Program, bool IsRootless)
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(10);

    /// <summary>
    /// Returns null unless a Linux engine answers. An installed client alone is not enough.
    /// </summary>
    public static async Task<DockerEngine?> FindAsync(CancellationToken cancellation)
    {
        if (Programs.Find("docker") is not { } program)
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
    /// Removes a container if it exists. A container outlives a client that was killed, and
    /// would keep its name and ports.
    /// </summary>
    public Task RemoveContainerAsync(string name, CancellationToken cancellation) =>
        Programs.RunAsync([Program, "rm", "--force", name], cancellation);
}
