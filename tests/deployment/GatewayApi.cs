using k8s;
using k8s.Models;

namespace Weir.Deployment.Tests;

/// <summary>The fields of the Gateway API that the manifests use. Kubernetes' own client does not have its types.</summary>
internal static class GatewayApi
{
    public static Dictionary<string, Type> Types { get; } = new()
    {
        ["gateway.networking.k8s.io/v1/Gateway"] = typeof(Gateway),
        ["gateway.networking.k8s.io/v1/HTTPRoute"] = typeof(Route),
        ["gateway.networking.k8s.io/v1/GRPCRoute"] = typeof(Route),
    };

    internal sealed class Gateway : KubernetesObject
    {
        public required V1ObjectMeta Metadata { get; init; }

        public required GatewaySpec Spec { get; init; }
    }

    internal sealed class GatewaySpec
    {
        public required string GatewayClassName { get; init; }

        public required List<Listener> Listeners { get; init; }
    }

    internal sealed class Listener
    {
        public required string Name { get; init; }

        public required string Hostname { get; init; }

        public required int Port { get; init; }

        public required string Protocol { get; init; }

        public required Dictionary<string, List<Reference>> Tls { get; init; }
    }

    internal sealed class Route : KubernetesObject
    {
        public required V1ObjectMeta Metadata { get; init; }

        public required RouteSpec Spec { get; init; }
    }

    internal sealed class RouteSpec
    {
        public required List<Reference> ParentRefs { get; init; }

        public required List<Rule> Rules { get; init; }
    }

    internal sealed class Rule
    {
        public required List<Reference> BackendRefs { get; init; }

        public Dictionary<string, string>? Timeouts { get; init; }
    }

    internal sealed class Reference
    {
        public required string Name { get; init; }

        public string SectionName { get; init; } = "";

        public int Port { get; init; }
    }
}
