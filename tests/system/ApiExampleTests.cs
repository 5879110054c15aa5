using System.Text.RegularExpressions;

namespace Weir.SystemTests;

/// <summary>Runs the shell examples in the API's page against the demo. Each ends in a comment that says what its output has.</summary>
internal sealed partial class ApiExampleTests
{
    [Test]
    public async Task EveryExampleGivesWhatItSays()
    {
        var buf = await Tool.InstallFromNpmAsync("buf", "@bufbuild/buf@1.75.0");
        var page = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "api.md"));
        await using var stack = await WeirStack.StartAsync(["--demo"]);
        var variables = new Dictionary<string, string>
        {
            ["HTTP"] = $"http://127.0.0.1:{stack.Port}",
            ["GRPC"] = $"http://127.0.0.1:{stack.Port + 1}",
            ["KEY"] = stack.AdminKey,
            ["PATH"] = $"{buf}/node_modules/.bin:{Environment.GetEnvironmentVariable("PATH")}",
        };

        Assert.That(Example().Count(page), Is.EqualTo(page.Split("```sh").Length - 1).And.Positive);
        foreach (Match example in Example().Matches(page))
        {
            await Eventually.That(
                async () => (await Tool.RunAsync("bash", ["-ec", example.Groups["script"].Value], environment: variables)).Replace(" ", ""),
                Does.Contain(example.Groups["expected"].Value.Replace(" ", "")));
        }
    }

    [GeneratedRegex("```sh\n(?<script>[^`]+)# has (?<expected>.+)\n```")]
    private static partial Regex Example();
}
