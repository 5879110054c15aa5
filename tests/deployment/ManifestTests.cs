using k8s.Models;
using Weir.Contracts;
using Weir.Servers.Processes;

namespace Weir.Deployment.Tests;

[Parallelizable]
internal sealed class ManifestTests
{
    private V1Secret _secret = null!;

    private static IEnumerable<string> Combinations => Directory.GetDirectories(Path.Combine(Repository.Root, "k8s", "components"))
        .Select(Path.GetFileName)
        .Order(StringComparer.Ordinal)
        .Aggregate<string?, string[]>([""], (sets, name) => [.. sets, .. sets.Select(set => $"{set} {name}".Trim())]);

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
}
