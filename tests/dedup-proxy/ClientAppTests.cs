using System.Text.RegularExpressions;
using Weir.Servers.Processes;

namespace Weir.DedupProxy.Tests;

/// <summary>Other people's Mastodon clients, unchanged: Debian 12's two, and masto.js.</summary>
internal sealed partial class ClientAppTests : ProxyFixture
{
    private const string Python = "/usr/bin/python3";

    /// <summary>toot has no streaming, so there is none to try.</summary>
    [Test]
    public async Task TootLogsInAndPagesToTheEnd()
    {
        using var home = new ScratchFolder();
        var environment = new Dictionary<string, string> { ["XDG_CONFIG_HOME"] = home.Path, ["no_proxy"] = "*", ["SHELL"] = "/bin/sh" };
        if (!(await Tool.RunAsync("toot", ["login_cli", "--help"], environment: environment)).Contains("--disable-https"))
        {
            Assert.Ignore("This toot has another command line than Debian 12's.");
        }

        var expected = FillTimeline();

        // It asks for a further page only on a terminal, which `script` gives it.
        var printed = await Tool.RunAsync(
            "bash",
            [
                "-ec",
                $"""
                echo {Reader.Name} | toot login_cli --instance {Proxy.Http.BaseAddress!.Authority} --disable-https --email {Reader.Name}
                printf 'y\n%.0s' 1 2 3 4 5 6 | script --quiet --return --command 'toot timeline --count 3 --no-color' /dev/null
                """,
            ],
            environment: environment);

        Assert.That(printed, Does.Contain("That's all folks."));
        Assert.That(Story().Matches(printed).Select(match => match.Value), Is.EqualTo(expected));
    }

    [Test]
    public async Task MastodonPyLogsInPagesToTheEndAndStreams()
    {
        if (!File.Exists(Python) || (await Programs.RunAsync([Python, "-c", "import mastodon"], default)).ExitCode != 0)
        {
            Assert.Ignore("python3-mastodon is not installed.");
        }

        var expected = FillTimeline();
        var script = Path.Combine(Repository.Root, "tests", "dedup-proxy", "read-timeline.py");
        var direct = new Dictionary<string, string> { ["no_proxy"] = "*" };
        await ExpectPagesAndStreamAsync(Tool.RunAsync(Python, [script, Origin, Reader.Name], environment: direct), expected);
    }

    [Test]
    public async Task MastoJsSignsInAtTheServerPagesToTheEndAndStreams()
    {
        // Version 8 needs Node 22.
        var folder = await Tool.InstallFromNpmAsync("masto", "masto@7.12.0");
        File.Copy(Path.Combine(Repository.Root, "tests", "dedup-proxy", "read-timeline.mjs"), Path.Combine(folder, "read.mjs"), true);
        var expected = FillTimeline();

        await ExpectPagesAndStreamAsync(Tool.RunAsync("node", ["read.mjs", Origin, Reader.Name], folder), expected);
    }

    private async Task ExpectPagesAndStreamAsync(Task<string> running, List<string> expected)
    {
        await Eventually.True(() => running.IsCompleted || Reader.OpenStreams == 1);
        Boosts(Elsewhere("Story-streamed"), 3);
        Friends[0].Post("Story-last");

        Assert.That(Story().Matches(await running).Select(match => match.Value), Is.EqualTo([.. expected, "Story-streamed", "Story-last"]));
    }

    [GeneratedRegex(@"Story-\w+")]
    private static partial Regex Story();

    /// <summary>Seven posts that are each boosted twice.</summary>
    /// <returns>Their texts, newest first.</returns>
    private List<string> FillTimeline() => [.. Enumerable.Range(0, 7).Select(number => Boosts(Elsewhere($"Story-{number}"), 2)[0])
        .Reverse()
        .Select(boost => boost.Reblog!.Text)];
}
