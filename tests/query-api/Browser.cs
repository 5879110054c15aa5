using Microsoft.Playwright;

namespace Weir.QueryApi.Tests;

/// <summary>The Chromium on the PATH, or the one that <c>WEIR_CHROMIUM</c> names. It can reach loopback and nothing else.</summary>
internal sealed class Browser(IPlaywright driver, IBrowser chromium) : IAsyncDisposable
{
    private static readonly string[] Programs = ["chromium", "chromium-browser", "google-chrome"];

    public static async Task<Browser> StartAsync()
    {
        var program = Environment.GetEnvironmentVariable("WEIR_CHROMIUM")
            ?? Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
                .SelectMany(_ => Programs, Path.Combine).FirstOrDefault(File.Exists)
            ?? throw new IgnoreException("Chromium is not on the PATH. Install it, or set WEIR_CHROMIUM.");
        var driver = await Playwright.CreateAsync();
        return new(driver, await driver.Chromium.LaunchAsync(new()
        {
            ExecutablePath = program,
            Args =
            [
                "--disable-quic",
                "--no-proxy-server",
                "--host-resolver-rules=MAP localhost 127.0.0.1, MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            ],
        }));
    }

    public async Task<IPage> OpenAsync()
    {
        var context = await chromium.NewContextAsync();
        await context.RouteAsync(
            url => new Uri(url) is { IsLoopback: false } other && !other.Host.EndsWith(".localhost", StringComparison.Ordinal),
            route => route.AbortAsync());
        return await context.NewPageAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        driver.Dispose();
    }
}
