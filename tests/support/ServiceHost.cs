using System.Diagnostics.Metrics;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Weir.TestSupport;

/// <summary>One service, run by its own <c>Program.cs</c> inside the test process, on real loopback ports.</summary>
public sealed class ServiceHost : IAsyncDisposable
{
    private readonly IAsyncDisposable _application;
    private readonly GrpcChannel _channel;
    private readonly HandledEvents _handled;

    private ServiceHost(IAsyncDisposable application, IServiceProvider services, Dictionary<string, string?> settings, ServiceLog log)
    {
        _application = application;
        Services = services;
        _handled = new HandledEvents(services.GetRequiredService<IMeterFactory>());
        Log = log;
        Ops = ClientFor(settings["Listen:OpsPort"]);
        Http = ClientFor(settings["Listen:HttpPort"]);
        GrpcAddress = new Uri($"http://127.0.0.1:{settings["Listen:GrpcPort"]}");
        _channel = GrpcChannel.ForAddress(GrpcAddress, new GrpcChannelOptions { HttpHandler = Direct(), DisposeHttpClient = true });
    }

    public IServiceProvider Services { get; }

    public ServiceLog Log { get; }

    /// <summary>A client for <c>/healthz</c>, <c>/readyz</c> and <c>/metrics</c>.</summary>
    public HttpClient Ops { get; }

    /// <summary>A client for the public HTTP port, with no credentials.</summary>
    public HttpClient Http { get; }

    public Uri GrpcAddress { get; }

    /// <summary>Starts a service and waits for its <c>/readyz</c>. Starting it twice in one environment gives two replicas.</summary>
    /// <typeparam name="TService">Any type in the service's assembly, usually <c>Program</c>.</typeparam>
    /// <param name="settings">Added to <see cref="TestEnvironment.SettingsFor"/>.</param>
    /// <param name="services">Runs after the service's own registrations, so it can replace them.</param>
    public static async Task<ServiceHost> StartAsync<TService>(
        TestEnvironment environment,
        string service,
        Dictionary<string, string?>? settings = null,
        Action<IServiceCollection>? services = null,
        bool waitUntilReady = true)
        where TService : class
    {
        var all = environment.SettingsFor(service);
        foreach (var (key, value) in settings ?? [])
        {
            all[key] = value;
        }

        var log = new ServiceLog(service);
        var application = new Application<TService>(all, log, services);
        application.UseKestrel();
        await Task.Run(application.StartServer);
        var host = new ServiceHost(application, application.Services, all, log);
        try
        {
            await (waitUntilReady ? Eventually.True(host.IsReadyAsync) : Task.CompletedTask);
            return host;
        }
        catch (NUnit.Framework.AssertionException)
        {
            await host.DisposeAsync();
            throw new InvalidOperationException($"{service} did not become ready.\n{string.Join('\n', log.Lines.TakeLast(30))}");
        }
    }

    public T Get<T>()
        where T : notnull => Services.GetRequiredService<T>();

    /// <summary>For a generated client's constructor. Every call carries the key as its bearer token; null sends none.</summary>
    public CallInvoker Grpc(string? key = TestEnvironment.ServiceKey) => key is null
        ? _channel.CreateCallInvoker()
        : _channel.Intercept(headers => [.. headers, new Metadata.Entry("authorization", $"Bearer {key}")]);

    /// <summary>How many events of a type the service has applied since it was started.</summary>
    public long Handled(Type eventType) => _handled[eventType];

    public async Task<bool> IsReadyAsync()
    {
        using var reply = await Ops.GetAsync("/readyz");
        return reply.IsSuccessStatusCode;
    }

    public async ValueTask DisposeAsync()
    {
        _handled.Dispose();
        _channel.Dispose();
        Ops.Dispose();
        Http.Dispose();
        await _application.DisposeAsync();
    }

    private static SocketsHttpHandler Direct() => new() { UseProxy = false, AllowAutoRedirect = false, UseCookies = false };

    private static HttpClient ClientFor(string? port) => new(Direct()) { BaseAddress = new Uri($"http://127.0.0.1:{port}") };

    private sealed class Application<TService>(Dictionary<string, string?> settings, ServiceLog log, Action<IServiceCollection>? services)
        : WebApplicationFactory<TService>
        where TService : class
    {
        protected override void ConfigureWebHost(IWebHostBuilder builder)
        {
            builder.UseEnvironment(Environments.Production).UseContentRoot(AppContext.BaseDirectory);
            foreach (var (key, value) in settings)
            {
                builder.UseSetting(key, value);
            }

            builder.ConfigureLogging(logging => logging.ClearProviders().AddProvider(log));
            builder.ConfigureTestServices(registered => services?.Invoke(registered));
        }
    }
}
