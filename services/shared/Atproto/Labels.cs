using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Text;

namespace Weir.Shared.Atproto;

/// <summary>
/// Reads the labels that authors and moderators put on posts and accounts, and says what each asks of Weir.
/// </summary>
public static class Labels
{
    /// <summary>
    /// Returns the labels that stand on a post or a profile from the AppView. A negated label takes an earlier one
    /// back.
    /// </summary>
    public static IEnumerable<string> OfView(JsonElement view) => view.Items("labels")
        .GroupBy(label => (Source: label.Text("src"), Value: label.Text("val", 128)))
        .Where(history => history.Last().Member("neg").ValueKind != JsonValueKind.True)
        .Select(history => history.Key.Value)
        .OfType<string>()
        .Distinct();

    public static Restrictions RestrictionsOf(IEnumerable<string> labels) =>
        labels.Aggregate(Restrictions.None, (all, label) => all | RestrictionOf(label));

    private static Restrictions RestrictionOf(string label) => label switch
    {
        "!hide" or "!takedown" or "!suspend" => Restrictions.Hidden,
        "!no-unauthenticated" => Restrictions.SignedInOnly,
        "porn" or "sexual" or "nudity" or "graphic-media" or "gore" => Restrictions.Adult,
        _ => Restrictions.None,
    };
}
