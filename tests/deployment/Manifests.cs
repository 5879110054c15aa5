using System.Text.RegularExpressions;
using k8s;
using k8s.Models;

namespace Weir.Deployment.Tests;

/// <summary>What <c>kubectl apply -k k8s</c> would send, read strictly into Kubernetes' own types.</summary>
internal sealed partial class Manifests(string yaml)
{
    private readonly List<object> _objects = KubernetesYaml.LoadAllFromString(yaml, GatewayApi.Types, strict: true);

    public string Yaml => yaml;

    public IEnumerable<V1Deployment> Services =>
        All<V1Deployment>().Where(deployment => deployment.GetLabel("app.kubernetes.io/component") == "service");

    /// <summary>The container that runs <c>roles.sh</c>.</summary>
    public V1Container Roles =>
        All<V1Deployment>().Single(deployment => deployment.Name() == "roles").Spec.Template.Spec.InitContainers.Single();

    /// <summary>Renders a copy in which the components' lines are uncommented, as an operator would do it.</summary>
    public static Task<Manifests> RenderAsync(params string[] components) => RenderAsync(components, edit: _ => { });

    /// <param name="edit">Gets the copy, to change its files.</param>
    public static async Task<Manifests> RenderAsync(string[] components, Action<ScratchFolder> edit)
    {
        using var copy = new ScratchFolder();
        await Tool.RunAsync("cp", ["-R", "k8s", "deploy", copy.Path], Repository.Root);
        edit(copy);
        var file = copy["k8s/kustomization.yaml"];
        await File.WriteAllTextAsync(file, components.Aggregate(await File.ReadAllTextAsync(file), (text, name) =>
        {
            Assert.That(text, Does.Contain($"# - components/{name}"));
            return text.Replace($"# - components/{name}", $"  - components/{name}", StringComparison.Ordinal);
        }));
        return new Manifests(await Tool.RunAsync("kubectl", ["kustomize", copy["k8s"]]));
    }

    public IEnumerable<T> All<T>() => _objects.OfType<T>();

    /// <summary>A container's variables as the kubelet makes them: <c>$(NAME)</c> is one that came earlier.</summary>
    /// <param name="relocate">Changes a value before it is used.</param>
    public Dictionary<string, string> EnvironmentOf(V1Container container, V1Secret secret, Func<string, string, string>? relocate = null)
    {
        relocate ??= (_, value) => value;
        var variables = container.EnvFrom
            .SelectMany(source => source.ConfigMapRef is { } map
                ? All<V1ConfigMap>().Single(candidate => candidate.Name() == map.Name).Data
                : Secret(source.SecretRef.Name))
            .ToDictionary(variable => variable.Key, variable => relocate(variable.Key, variable.Value));
        foreach (var variable in container.Env)
        {
            variables[variable.Name] = variable.ValueFrom?.SecretKeyRef is { } key
                ? Secret(key.Name)[key.Key]
                : Reference().Replace(relocate(variable.Name, variable.Value), match => variables[match.Groups[1].Value]);
        }

        return variables;

        IDictionary<string, string> Secret(string name) =>
            name == secret.Name() ? secret.StringData : throw new KeyNotFoundException($"There is no Secret {name}.");
    }

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Reference();
}
