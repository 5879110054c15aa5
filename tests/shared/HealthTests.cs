using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using Weir.Shared.Hosting;

namespace Weir.Shared.Tests;

internal sealed class HealthTests
{
    [Test]
    public async Task AServiceIsAliveButNotReadyUntilItsReadyFileExists()
    {
        using var scratch = new ScratchFolder();
        var builder = WebApplication.CreateSlimBuilder(["--urls=http://127.0.0.1:0", $"--Health:ReadyFile={scratch["ready"]}"]);
        builder.Logging.ClearProviders();
        builder.AddHealth();
        await using var app = builder.Build();
        app.MapHealth();
        await app.StartAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(app.Urls.Single()) };

        Assert.That(await StatusOfAsync("healthz"), Is.EqualTo(HttpStatusCode.OK));
        Assert.That(await StatusOfAsync("readyz"), Is.EqualTo(HttpStatusCode.ServiceUnavailable));

        await File.WriteAllTextAsync(scratch["ready"], "");
        Assert.That(await StatusOfAsync("readyz"), Is.EqualTo(HttpStatusCode.OK));

        async Task<HttpStatusCode> StatusOfAsync(string route)
        {
            using var reply = await client.GetAsync(route);
            return reply.StatusCode;
        }
    }
}
