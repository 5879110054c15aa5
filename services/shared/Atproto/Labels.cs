using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Text;

namespace Weir.Shared.Atproto;

/// <summary>
/// Reads the labels that authors and moderators put on posts and accounts, and says what each asks of Weir.
/// </summary>
public static class Labels
{
    private const string SignedInOnly = "!no-unauthenticated";
    private const string ProfileRecord = "/app.bsky.actor.profile/self";
    private const int MaxValueLength = 128;

    /// <summary>Returns the labels that stand on a post or an account, in a view from the AppView.</summary>
    public static IEnumerable<string> OfView(JsonElement view, DateTimeOffset now) => Standing(view, now)
        .Where(label => !label.IsOnProfile || label.Value == SignedInOnly)
        .Select(label => label.Value)
        .Distinct();

    /// <summary>A label on the profile record is about its pictures, and not about the account or its posts.</summary>
    public static bool HideAvatar(JsonElement profile, DateTimeOffset now) => Standing(profile, now)
        .Any(label => label.IsOnProfile && RestrictionOf(label.Value) is Restrictions.Hidden or Restrictions.Adult);

    public static Restrictions RestrictionsOf(IEnumerable<string> labels) =>
        labels.Aggregate(Restrictions.None, (all, label) => all | RestrictionOf(label));

    /// <summary>A label stands until it expires, or until its source negates it.</summary>
    private static IEnumerable<Label> Standing(JsonElement view, DateTimeOffset now) => view.Items("labels")
        .GroupBy(label => new Label(
            label.Text("src"),
            label.Text("val", MaxValueLength) ?? "",
            label.Text("uri")?.EndsWith(ProfileRecord, StringComparison.Ordinal) == true))
        .Where(history => history.Key.Value != "" && history.Last().Member("neg").ValueKind != JsonValueKind.True)
        .Where(history => AtDatetime.Parse(history.Last().Text("exp")) is not { } expiry || expiry > now)
        .Select(history => history.Key);

    private static Restrictions RestrictionOf(string label) => label switch
    {
        "!hide" or "!takedown" or "!suspend" => Restrictions.Hidden,

        // The labels of Bluesky's moderation service that its own app hides by default.
        "engagement-farming" or "extremist" or "illicit" or "impersonation" or "inauthentic" or "rude" or "scam"
            or "security" or "spam" or "threat" or "unsafe-link" => Restrictions.Hidden,
        SignedInOnly => Restrictions.SignedInOnly,
        "porn" or "sexual" or "nudity" or "graphic-media" or "gore" => Restrictions.Adult,
        _ => Restrictions.None,
    };

    private sealed record Label(string? Source, string Value, bool IsOnProfile);
}
