using Weir.Servers.Processes;

namespace Weir.Servers.Docker;

internal sealed record DockerEngine(string Program, bool IsRootless)
{
    private static readonly TimeSpan AnswerLimit = TimeSpan.FromSeconds(10);

    /// <summary>The engine, if one answers. A client alone is not enough.</summary>
    public static async Task<DockerEngine?> FindAsync(CancellationToken cancellation)
    {
        if (Programs.Find("docker") is not { } program)
        {
            return null;
        }

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(AnswerLimit);
        try
        {
            string[] info = [program, "info", "--format", "{{.OSType}} {{.SecurityOptions}}"];
            var (exitCode, output) = await Programs.RunAsync(info, limit.Token);
            return exitCode == 0 && output.StartsWith("linux", StringComparison.Ordinal)
                ? new DockerEngine(program, output.Contains("rootless", StringComparison.Ordinal))
                : null;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }
}
