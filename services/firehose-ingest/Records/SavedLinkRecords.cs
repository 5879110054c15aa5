using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>
/// Turns the records of the bookmarking apps Semble and Margin into events. A card or bookmark
/// holds a saved link, and an entry puts a card into a collection.
/// </summary>
internal static class SavedLinkRecords
{
    private const int MaxUrlTypeLength = 32;

    /// <summary>Returns null if the record neither saves nor removes a link.</summary>
    public static BusEvent? Read(RepoRecord record)
    {
        if (record.Collection == Collections.SembleEntryRemoval)
        {
            // Deleting a removal does not put the entry back.
            return record.IsDeletion ? null : ReadSembleEntryRemoval(record);
        }

        if (record.IsDeletion)
        {
            return new CardRemoved(record.Uri, record.Author, record.Revision, record.SeenAt);
        }

        return record.Collection switch
        {
            Collections.SembleCard => ReadSembleCard(record),
            Collections.SembleEntry => ReadSembleEntry(record),
            Collections.MarginBookmark => ReadMarginBookmark(record),
            Collections.MarginNote => ReadMarginNote(record),
            Collections.MarginEntry => ReadMarginEntry(record),
            _ => null,
        };
    }

    /// <summary>
    /// Says whether the event is an entry in another account's collection. Anyone can write
    /// such a record, so it counts only if <see cref="CollectionPermits"/> says so.
    /// </summary>
    public static bool NeedsPermission(BusEvent busEvent) =>
        busEvent is CardSaved { Collection: not null } entry
        && AtUri.Parse(entry.Collection)?.Authority != entry.Actor;

    /// <summary>
    /// Says whether a Semble collection is open to all or names the actor as a collaborator.
    /// </summary>
    public static bool CollectionPermits(JsonElement collection, string actor) =>
        collection.Text("accessType") == "OPEN"
        || collection.Items("collaborators").Any(collaborator => collaborator.AsText() == actor);

    private static CardSaved? ReadSembleCard(RepoRecord record)
    {
        if (record.Value.Text("type") != "URL")
        {
            return null;
        }

        var content = record.Value.Member("content");
        var metadata = content.Member("metadata");
        var url = content.Text("url") ?? record.Value.Text("url");
        var card = new Card(metadata.Text("title"), metadata.Text("description"), metadata.Text("imageUrl"));
        var saved = CreateSavedLink(record, url, card);
        return saved is null ? null : saved with { UrlType = metadata.Text("type", MaxUrlTypeLength) };
    }

    private static CardSaved? ReadSembleEntry(RepoRecord record) => CreateEntry(
        record,
        cardUri: record.Value.Member("card").Text("uri"),
        collectionUri: record.Value.Member("collection").Text("uri"),
        record.EventTime("addedAt"));

    /// <summary>
    /// With this record, a collection's owner removes an entry that another account added.
    /// </summary>
    private static CardRemoved? ReadSembleEntryRemoval(RepoRecord record)
    {
        var entryUri = record.Value.Member("removedLink").Text("uri");
        var collectionUri = record.Value.Member("collection").Text("uri");
        var isByOwner = AtUri.Parse(collectionUri)?.Authority == record.Author;
        if (entryUri is null || RecordTypeOf(entryUri) != Collections.SembleEntry || !isByOwner)
        {
            return null;
        }

        return new CardRemoved(entryUri, record.Author, record.Revision, record.EventTime("removedAt"))
        {
            Collection = collectionUri,
        };
    }

    private static CardSaved? ReadMarginBookmark(RepoRecord record)
    {
        var bookmark = record.Value;
        var card = new Card(bookmark.Text("title"), bookmark.Text("description"));
        return CreateSavedLink(record, bookmark.Text("source"), card);
    }

    private static CardSaved? ReadMarginNote(RepoRecord record)
    {
        if (record.Value.Text("motivation") != "bookmarking")
        {
            return null;
        }

        var target = record.Value.Member("target");
        return CreateSavedLink(record, target.Text("source"), new Card(target.Text("title")));
    }

    private static CardSaved? ReadMarginEntry(RepoRecord record) => CreateEntry(
        record,
        cardUri: record.Value.Text("annotation"),
        collectionUri: record.Value.Text("collection"),
        record.EventTime());

    private static CardSaved? CreateSavedLink(RepoRecord record, string? url, Card card)
    {
        var link = PostLinks.CreateLink(url, card);
        return link is null ? null : CreateEvent(record, record.Uri, record.EventTime()) with { Link = link };
    }

    private static CardSaved? CreateEntry(
        RepoRecord record, string? cardUri, string? collectionUri, DateTimeOffset time)
    {
        var refersToCard = Collections.Cards.Contains(RecordTypeOf(cardUri));
        if (cardUri is null || !refersToCard || RecordTypeOf(collectionUri) is null)
        {
            return null;
        }

        return CreateEvent(record, cardUri, time) with { Collection = collectionUri };
    }

    private static CardSaved CreateEvent(RepoRecord record, string cardUri, DateTimeOffset time) => new()
    {
        Uri = record.Uri,
        Actor = record.Author,
        Card = cardUri,
        Source = RecordTypeOf(cardUri) == Collections.SembleCard ? CardSource.Semble : CardSource.Margin,
        Revision = record.Revision,
        CreatedAt = time,
        Origin = record.Origin,
    };

    /// <summary>
    /// Returns the atproto collection in a URI, or null unless it names a record by its
    /// author's DID.
    /// </summary>
    private static string? RecordTypeOf(string? uri) =>
        AtUri.Parse(uri) is { RecordKey: not null } parsed && Syntax.IsDid(parsed.Authority) ? parsed.Collection : null;
}
