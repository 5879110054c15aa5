using Weir.Shared.Atproto;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>Reads the ends of an edge from a request, into the one spelling that is stored.</summary>
internal static class EdgeFields
{
    private const int MaxPhraseBytes = 400;

    public static bool IsImplicit(RelationshipKind kind) =>
        kind is RelationshipKind.InteractionWeight or RelationshipKind.EngagementAffinity;

    /// <param name="prefix">The path of the request within a batch, such as <c>requests[3].</c></param>
    public static EdgeKey Key(RelationshipKind kind, string from, string to, string prefix = "") =>
        new(Kind(kind, $"{prefix}kind"), Fields.Did(from, $"{prefix}from"), To(kind, to, $"{prefix}to"));

    public static EdgeKey ExplicitKey(RelationshipKind kind, string from, string to, string prefix)
    {
        if (IsImplicit(kind))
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

    public static string To(RelationshipKind kind, string to, string field) => kind switch
    {
        RelationshipKind.Follows or RelationshipKind.Muted or RelationshipKind.InteractionWeight =>
            Fields.Did(to, field),
        RelationshipKind.Subscribed or RelationshipKind.MemberOf => Fields.Name(to, field),
        RelationshipKind.MutedDomain =>
            LinkIdentity.SiteOf(to) ?? throw RpcErrors.Invalid(field, $"{OutsideText.Quote(to)} is not a domain."),
        RelationshipKind.MutedPhrase => Phrase(to, field),

        // Taking a mistyped DID or a handle for an item's name would block nobody, and say nothing.
        RelationshipKind.Blocked when NamesAnAccount(to.Trim()) => Fields.Did(to, field),
        _ => LinkIdentity.ItemName(Fields.Name(to, field)),
    };

    private static string Phrase(string typed, string field)
    {
        var phrase = Fields.Text(Fields.Name(typed, field), field, MaxPhraseBytes);
        return OutsideText.Line(phrase, MaxPhraseBytes)!.ToLowerInvariant();
    }

    private static bool NamesAnAccount(string name) =>
        name is ['@', ..] || name.StartsWith("did:", StringComparison.OrdinalIgnoreCase) || Syntax.IsHandle(name);
}
