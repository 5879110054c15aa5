using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Weir.Shared.Rpc;

namespace Weir.Deployment.Tests;

/// <summary>It waits 15 s and does no work, so it runs beside the manifests' tests.</summary>
[Parallelizable]
internal sealed class BackendNameTests
{
    [Test]
    public async Task ANameIsLookedUpAgainWhileItsConnectionsAreWell()
    {
        var (port, lookUps) = (FreePorts.Next(), 0);
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Experimental.System.Net.NameResolution",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = lookUp => Interlocked.Add(ref lookUps, lookUp.GetTagItem("dns.question.name") is "localhost" ? 1 : 0),
        };
        ActivitySource.AddActivityListener(listener);
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.ListenLocalhost(port, on => on.Protocols = HttpProtocols.Http2));
        await using var backend = builder.Build();
        await backend.StartAsync();

        using var channel = InternalRpc.Connect(new Uri($"dns:///localhost:{port}"), TestEnvironment.ServiceKey);
        await channel.ConnectAsync().WaitAsync(Eventually.DefaultLimit);

        await Eventually.That(() => Volatile.Read(ref lookUps), Is.GreaterThan(1));
    }
}
