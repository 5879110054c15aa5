using k8s.Models;
using Npgsql;
using Weir.Contracts;
using Weir.Servers.Docker;
using Weir.Servers.Processes;

namespace Weir.Deployment.Tests;

[Parallelizable]
internal sealed class ManifestTests
{
    private V1Secret _secret = null!;

    private static IEnumerable<string> Combinations => Directory.GetDirectories(Path.Combine(Repository.Root, "k8s", "components"))
        .Select(Path.GetFileName)
        .Order(StringComparer.Ordinal)
        .Aggregate<string?, string[]>([""], (sets, name) => [.. sets, .. sets.Select(set => $"{set} {name}".Trim())])
        .Where(set => !set.Contains("gateway ingress"));

    [OneTimeSetUp]
    public async Task GenerateTheSecret() => _secret = await Command.SecretAsync();

    [TestCaseSource(nameof(Combinations))]
    public async Task EveryCombinationIsValidAndWhole(string components)
    {
        var manifests = await Manifests.RenderAsync(components.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.That(
            manifests.Services.Select(service => service.Name()),
            Is.EquivalentTo(ServiceNames.All.Except(components.Contains("no-mastodon") ? [ServiceNames.DedupProxy] : [])));
        Assert.That(manifests.All<V1StatefulSet>().Count(), Is.EqualTo(components.Contains("managed-servers") ? 0 : 3));
        var addresses = manifests.All<V1Service>().SelectMany(service => service.Spec.Ports, (service, port) => (service, port)).ToList();
        Assert.That(
            manifests.All<V1Ingress>().Select(ingress => ingress.Spec.Rules.Single().Http.Paths.Single().Backend.Service)
                .Select(backend => (backend.Name, backend.Port.Name)),
            Is.SubsetOf(addresses.Select(address => (address.service.Name(), address.port.Name))));
        var routes = manifests.All<GatewayApi.Route>().Select(route => route.Spec).ToList();
        Assert.That(routes, components.Contains("gateway") ? Has.Count.EqualTo(components.Contains("no-mastodon") ? 2 : 3) : Is.Empty);
        Assert.That(
            routes.Select(route => route.Rules.Single().BackendRefs.Single()).Select(backend => (backend.Name, backend.Port)),
            Is.SubsetOf(addresses.Select(address => (address.service.Name(), address.port.Port))));
        Assert.That(
            routes.Select(route => route.ParentRefs.Single()).Select(parent => (parent.Name, parent.SectionName)),
            Is.SubsetOf(manifests.All<GatewayApi.Gateway>()
                .SelectMany(gateway => gateway.Spec.Listeners, (gateway, listener) => (gateway.Metadata.Name, listener.Name))));
        Assert.That(
            manifests.All<V2HorizontalPodAutoscaler>().Select(scaler => scaler.Spec.ScaleTargetRef.Name),
            components.Contains("scaling") ? Is.Not.Empty.And.SubsetOf(manifests.Services.Select(service => service.Name())) : Is.Empty);
        Assert.That(manifests.All<V1Job>(), Is.Empty, "A Job cannot be changed, so one wrong setting would block every later apply.");
        Assert.That(
            manifests.All<V1Deployment>().Select(deployment => deployment.Spec.Template.Spec.Containers.Single().Image),
            Has.All.Contains(":"));

        foreach (var service in manifests.Services)
        {
            var container = service.Spec.Template.Spec.Containers.Single();
            var variables = manifests.EnvironmentOf(container, _secret);
            string[] own = [$"{service.Name().Replace('-', '_').ToUpperInvariant()}_PASSWORD"];
            string[] admin = service.Name() == ServiceNames.QueryApi ? ["ADMIN_KEY"] : [];
            Assert.That(
                _secret.StringData.Where(secret => variables.Values.Any(value => value.Contains(secret.Value)))
                    .Select(secret => secret.Key),
                Is.EquivalentTo(own.Concat(admin).Concat(["SERVICE_KEY", "RABBITMQ_PASSWORD", "REDIS_PASSWORD"])));
            Assert.That(
                variables.Where(variable => variable.Key.StartsWith("Services__", StringComparison.Ordinal))
                    .Select(backend => backend.Value),
                Is.SubsetOf(addresses.Where(address => address.service.Spec.ClusterIP == "None")
                    .Select(address => $"dns:///{address.service.Name()}:{address.port.Port}")));
            Assert.That(container.SecurityContext.ReadOnlyRootFilesystem, Is.True);
            Assert.That(manifests.All<V1PodDisruptionBudget>().Select(budget => budget.Name()), Does.Contain(service.Name()));
        }
    }

    [Test]
    public async Task TheDefaultTreeFitsInOneAndAHalfCoresEvenDuringAnUpgrade()
    {
        var manifests = await Manifests.RenderAsync();

        var deployments = manifests.All<V1Deployment>().Sum(deployment => CoresOf(deployment.Spec.Template) * MostPods(deployment));
        var servers = manifests.All<V1StatefulSet>().Sum(server => CoresOf(server.Spec.Template) * (server.Spec.Replicas ?? 1));

        Assert.That(deployments + servers, Is.InRange(1, 1.5m));

        static decimal CoresOf(V1PodTemplateSpec pod) =>
            pod.Spec.Containers.Concat(pod.Spec.InitContainers ?? []).Sum(container => container.Resources.Requests["cpu"].ToDecimal());
    }

    [Test]
    public async Task ThePoolsFitAManagedServerOf100ConnectionsEvenDuringAnUpgrade()
    {
        const int ReservedForAdministrators = 10;
        var manifests = await Manifests.RenderAsync("managed-servers");

        Assert.That(manifests.Services.Select(PoolSizeOf), Has.All.EqualTo(Cluster.ManagedPoolSize));
        Assert.That(manifests.Services.Sum(MostPods) * Cluster.ManagedPoolSize, Is.AtMost(100 - ReservedForAdministrators));

        int PoolSizeOf(V1Deployment service)
        {
            var variables = manifests.EnvironmentOf(service.Spec.Template.Spec.Containers.Single(), _secret);
            return new NpgsqlConnectionStringBuilder(variables["ConnectionStrings__Postgres"]).MaxPoolSize;
        }
    }

    [TestCase("redis.example:25061,ssl=true")]
    [TestCase("redis.example:25061")]
    public async Task ThePolicyOpensThePortsThatTheManagedServersHave(string redis)
    {
        var manifests = await Manifests.RenderAsync(["managed-servers"], copy =>
        {
            var file = copy["k8s/components/managed-servers/servers.env"];
            File.WriteAllText(file, File.ReadAllText(file)
                .Replace("PGPORT=5432", "PGPORT=6432", StringComparison.Ordinal)
                .Replace(":5671/", ":30671/", StringComparison.Ordinal)
                .Replace("redis.example:6380,ssl=true", redis, StringComparison.Ordinal));
        });

        var policy = manifests.All<V1NetworkPolicy>().Single(policy => policy.Name() == "call-managed-servers");
        Assert.That(policy.Spec.Egress[0].Ports.Select(port => port.Port.Value), Is.EqualTo(new[] { "6432", "30671", "25061" }));
        Assert.That(manifests.Yaml, Does.Contain("port: 6432"), "In quotes, it would be the name of a port.");
    }

    [Test]
    public async Task WeirUpComposeAndKubernetesRunTheSameSeriesOfEachServer()
    {
        var rendered = (await Manifests.RenderAsync()).Yaml;
        var compose = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docker-compose.yml"));
        compose = compose.Replace("${RABBITMQ_VERSION:-", "", StringComparison.Ordinal);

        foreach (var image in new[] { Images.Postgres, Images.RabbitMq, Images.Redis, Images.Jaeger })
        {
            var series = image.Split('-')[0];
            Assert.That(new[] { rendered, compose }, Has.All.Contains($"image: {series}"), series);
        }
    }

    [Test]
    public void TheImageSetsTheSameMemoryVariablesAsWeirUp()
    {
        var inImage = File.ReadLines(Path.Combine(Repository.Root, "deploy", "Dockerfile"))
            .Where(line => line.StartsWith("ENV ", StringComparison.Ordinal))
            .SelectMany(line => line.Split(' '));

        Assert.That(inImage, Is.SupersetOf(MemoryVariables.All.Select(variable => $"{variable.Key}={variable.Value}")));
    }

    [Test]
    public async Task AMisspeltFieldFails()
    {
        var misspelt = (await Manifests.RenderAsync()).Yaml.Replace("readinessProbe", "readynessProbe", StringComparison.Ordinal);

        Assert.That(() => new Manifests(misspelt), Throws.Exception.With.Message.Contains("readynessProbe"));
    }

    [Test]
    public async Task SecretsAreFreshAndAreWrittenOnlyOnce()
    {
        using var scratch = new ScratchFolder();
        await Command.RunAsync("secrets", "--env-file", scratch[".env"]);
        var written = await File.ReadAllLinesAsync(scratch[".env"]);

        var (exitCode, _) = await Programs.RunAsync(["dotnet", Command.Assembly, "secrets", "--env-file", scratch[".env"]], default);

        Assert.That(exitCode, Is.EqualTo(1));
        Assert.That(await File.ReadAllLinesAsync(scratch[".env"]), Is.EqualTo(written));
        Assert.That(written.Select(line => line.Split('=')[0]), Is.EquivalentTo(_secret.StringData.Keys));
        Assert.That(written.Select(line => line.Split('=')[1]).Concat(_secret.StringData.Values), Is.Unique);
    }

    /// <summary>A rolling upgrade starts a new pod before it stops an old one.</summary>
    private static int MostPods(V1Deployment deployment) =>
        (deployment.Spec.Replicas ?? 1) + (deployment.Spec.Strategy?.Type == "Recreate" ? 0 : 1);
}
