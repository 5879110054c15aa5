using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>Reads the kind and the two ends of an edge from a request, and checks them.</summary>
internal static class EdgeFields
{
    /// <param name="prefix">The path of the request within a batch, such as <c>requests[3].</c></param>
    public static EdgeKey Key(RelationshipKind kind, string from, string to, string prefix = "") => new(
        Kind(kind, $"{prefix}kind"),
        Fields.Did(from, $"{prefix}from"),
        EdgeKinds.ReadTarget(kind, to, $"{prefix}to"));

    public static EdgeKey ExplicitKey(RelationshipKind kind, string from, string to, string prefix)
    {
        if (EdgeKinds.IsImplicit(kind))
        {
            throw RpcErrors.Invalid($"{prefix}kind", "Only signals change implicit edges.");
        }

        return Key(kind, from, to, prefix);
    }

    public static RelationshipKind Kind(RelationshipKind kind, string field)
    {
        if (kind == RelationshipKind.Unspecified)
        {
            throw RpcErrors.Invalid(field, "It is required.");
        }

        return Fields.Known(kind, field);
    }
}
