namespace Weir.Cli.Tests;

/// <summary>One run of the command, inside the test process.</summary>
internal sealed record Run(int ExitCode, string Output, string Error)
{
    public static async Task<Run> WeirAsync(params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        using var limit = new CancellationTokenSource(Eventually.DefaultLimit);
        var exitCode = await WeirCommand.RunAsync(arguments, output, error, limit.Token);
        return new Run(exitCode, output.ToString(), error.ToString());
    }

    public void AssertFailedWithOneLine(int exitCode, string text) => Assert.Multiple(() =>
    {
        Assert.That(ExitCode, Is.EqualTo(exitCode));
        Assert.That(Output, Is.Empty);
        Assert.That(Error.TrimEnd().Split('\n'), Has.Length.EqualTo(1).And.All.Contains(text));
    });
}
