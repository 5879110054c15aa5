using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Reads Semble's and Margin's cards, bookmarks and collection entries.</summary>
internal static class SavedLinks
{
    private const int MaxUrlTypeLength = 32;

    public static BusEvent? Read(RepoRecord record) => record switch
    {
        // Withdrawing a removal does not put the entry back.
        { Collection: Collections.SembleEntryRemoval } => record.IsDeletion ? null : Removal(record),
        { IsDeletion: true } => new CardRemoved(record.Uri, record.Author, record.Revision, record.SeenAt),
        { Collection: Collections.SembleCard } => SembleCard(record),
        { Collection: Collections.SembleEntry, Value: var entry } =>
            Entry(record, entry.Member("card").Text("uri"), entry.Member("collection").Text("uri"), record.Time("addedAt")),
        { Collection: Collections.MarginEntry, Value: var entry } =>
            Entry(record, entry.Text("annotation"), entry.Text("collection"), record.Time()),
        { Collection: Collections.MarginBookmark, Value: var bookmark } =>
            Card(record, PostLinks.Link(bookmark.Text("source"), bookmark.Text("title"), bookmark.Text("description"))),
        { Collection: Collections.MarginNote, Value: var note } when note.Text("motivation") == "bookmarking" =>
            Card(record, PostLinks.Link(note.Member("target").Text("source"), note.Member("target").Text("title"))),
        _ => null,
    };

    /// <summary>Anyone can write a record that names another's collection. It counts only if that collection allows it.</summary>
    public static bool NeedsPermission(CardSaved card) =>
        card.Collection is not null && AtUri.Parse(card.Collection)?.Authority != card.Actor;

    public static bool Permits(JsonElement collection, string actor) =>
        collection.Text("accessType") == "OPEN" || collection.Items("collaborators").Any(collaborator => collaborator.AsText() == actor);

    private static CardSaved? SembleCard(RepoRecord record)
    {
        var content = record.Value.Member("content");
        var page = content.Member("metadata");
        var link = PostLinks.Link(
            content.Text("url") ?? record.Value.Text("url"), page.Text("title"), page.Text("description"), page.Text("imageUrl"));
        return record.Value.Text("type") == "URL" && Card(record, link) is { } card
            ? card with { UrlType = page.Text("type", MaxUrlTypeLength) }
            : null;
    }

    private static CardSaved? Card(RepoRecord record, PostLink? link) =>
        link is null ? null : Saved(record, record.Uri, record.Time()) with { Link = link };

    private static CardSaved? Entry(RepoRecord record, string? card, string? collection, DateTimeOffset time) =>
        Collections.Cards.Contains(CollectionOf(card)) && CollectionOf(collection) is not null
            ? Saved(record, card!, time) with { Collection = collection }
            : null;

    private static CardRemoved? Removal(RepoRecord record)
    {
        var (entry, collection) = (record.Value.Member("removedLink").Text("uri"), record.Value.Member("collection").Text("uri"));
        return CollectionOf(entry) == Collections.SembleEntry && AtUri.Parse(collection)?.Authority == record.Author
            ? new CardRemoved(entry!, record.Author, record.Revision, record.Time("removedAt")) { Collection = collection }
            : null;
    }

    private static CardSaved Saved(RepoRecord record, string card, DateTimeOffset time) => new()
    {
        Uri = record.Uri,
        Actor = record.Author,
        Card = card,
        Source = CollectionOf(card) == Collections.SembleCard ? CardSource.Semble : CardSource.Margin,
        Revision = record.Revision,
        CreatedAt = time,
        Origin = record.Origin,
    };

    private static string? CollectionOf(string? uri) =>
        AtUri.Parse(uri) is { RecordKey: not null } record && Syntax.IsDid(record.Authority) ? record.Collection : null;
}
