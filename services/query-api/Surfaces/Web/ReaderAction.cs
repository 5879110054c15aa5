using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>Something that a reader can do from a card, and undo. Each is stored as one edge.</summary>
/// <param name="Key">Its name in forms and addresses.</param>
/// <param name="Done">What the notice says afterwards, before the name of what it was done to.</param>
/// <param name="Undo">The label of the button that undoes it in the settings.</param>
/// <param name="Heading">The heading of its list in the settings.</param>
/// <param name="Prompt">The hint in the settings' field for adding one, or null if they have no such field.</param>
public sealed record ReaderAction(
    string Key, RelationshipKind Kind, string Done, string Undo, string Heading, string? Prompt = null)
{
    public static IReadOnlyList<ReaderAction> All { get; } =
    [
        new("mute", RelationshipKind.Muted, "Muted", "Unmute", "Muted accounts", "name.bsky.social"),
        new("mute-domain", RelationshipKind.MutedDomain, "Muted", "Unmute", "Muted sites", "example.com"),
        new("mute-phrase", RelationshipKind.MutedPhrase, "Muted", "Unmute", "Muted phrases", "A word or phrase"),
        new("block", RelationshipKind.Blocked, "Blocked", "Unblock", "Blocked", "name.bsky.social"),
        new("hide", RelationshipKind.Hidden, "Hid", "Show again", "Hidden"),
        new("save", RelationshipKind.Saved, "Saved", "Remove", "Saved"),
    ];

    public static ReaderAction? Named(string? key) => All.FirstOrDefault(action => action.Key == key);
}
