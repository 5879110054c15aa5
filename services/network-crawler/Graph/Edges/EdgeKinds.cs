using Weir.Shared.Accounts;
using Weir.Shared.Atproto;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>Says how the kinds of edge differ: who writes them, what they do, and what they point at.</summary>
internal static class EdgeKinds
{
    private const int MaxPhraseBytes = 400;

    /// <summary>The mutes whose target is text to be matched, and not an account or an item.</summary>
    public static RelationshipKind[] TextMutes { get; } = [RelationshipKind.MutedDomain, RelationshipKind.MutedPhrase];

    /// <summary>Implicit edges are weights that signals build up. No call writes them directly.</summary>
    public static bool IsImplicit(RelationshipKind kind) =>
        kind is RelationshipKind.InteractionWeight or RelationshipKind.EngagementAffinity;

    /// <summary>An exclusion keeps its target from the account that made the edge.</summary>
    public static bool IsExclusion(RelationshipKind kind) =>
        kind is RelationshipKind.Blocked or RelationshipKind.Muted or RelationshipKind.Hidden
        || TextMutes.Contains(kind);

    /// <summary>Reads an edge's target from a request, into the one spelling that is stored.</summary>
    public static string ReadTarget(RelationshipKind kind, string to, string field) => kind switch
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
        name is ['@', ..]
        || name.StartsWith(AccountName.AppPrefix, StringComparison.Ordinal)
        || name.StartsWith("did:", StringComparison.OrdinalIgnoreCase)
        || Syntax.IsHandle(name);
}
