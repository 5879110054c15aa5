using System.Text.RegularExpressions;

namespace Weir.Cli.Tests;

/// <summary>A shell example in the API's page. It ends in a comment that says what its output has.</summary>
internal sealed partial record ApiExample(string Script, string Expected)
{
    public static async Task<List<ApiExample>> ReadAllAsync()
    {
        var page = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "api.md"));
        var found = Example().Matches(page);
        Assert.That(found, Has.Count.EqualTo(page.Split("```sh").Length - 1).And.Not.Empty);
        return [.. found.Select(match => new ApiExample(match.Groups["script"].Value, match.Groups["expected"].Value.Replace(" ", "")))];
    }

    /// <returns>Its output, like <see cref="Expected"/> without spaces.</returns>
    public async Task<string> RunAsync(WeirStack stack)
    {
        var buf = await Tool.InstallFromNpmAsync("buf", "@bufbuild/buf@1.75.0");
        var variables = new Dictionary<string, string>
        {
            ["HTTP"] = $"http://127.0.0.1:{stack.Port}",
            ["GRPC"] = $"http://127.0.0.1:{stack.Port + 1}",
            ["KEY"] = stack.AdminKey,
            ["PATH"] = $"{buf}/node_modules/.bin:{Environment.GetEnvironmentVariable("PATH")}",
        };
        return (await Tool.RunAsync("bash", ["-ec", Script], environment: variables)).Replace(" ", "");
    }

    [GeneratedRegex("```sh\n(?<script>[^`]+)# has (?<expected>.+)\n```")]
    private static partial Regex Example();
}
