using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest.LookUps;

internal enum LookUpSource : short
{
    AppView,
    Pds,
}

/// <summary>A record to fetch because an event points at it.</summary>
internal sealed record LookUp
{
    public required long Id { get; init; }

    public required LookUpSource Source { get; init; }

    public required string Uri { get; init; }

    /// <inheritdoc cref="PostCreated.ForFeeds"/>
    public bool ForFeeds { get; init; }

    /// <summary>The JSON of a collection entry, to be published if the collection at <see cref="Uri"/> permits it.</summary>
    public string? HeldEntry { get; init; }

    /// <summary>How often the server has said that it has no such record.</summary>
    public int Misses { get; init; }

    /// <summary>How often the server has given no usable answer.</summary>
    public int Failures { get; init; }

    public DateTimeOffset QueuedAt { get; init; }

    public DateTimeOffset DueAt { get; init; }

    public static IEnumerable<LookUp> NeededBy(BusEvent made)
    {
        if (made is PostCreated { Subject: { } subject } post)
        {
            yield return new LookUp { Id = NameId.Of(subject), Source = LookUpSource.AppView, Uri = subject, ForFeeds = post.ForFeeds };
        }

        if (made is not CardSaved { Collection: { } collection } entry)
        {
            yield break;
        }

        yield return new LookUp { Id = NameId.Of(entry.Card), Source = LookUpSource.Pds, Uri = entry.Card };
        if (SavedLinks.NeedsPermission(entry))
        {
            var held = JsonSerializer.Serialize(entry, BusJson.Options);
            var id = NameId.Of($"{entry.Uri} {entry.Revision}");
            yield return new LookUp { Id = id, Source = LookUpSource.Pds, Uri = collection, HeldEntry = held };
        }
    }

    public string Owner() => AtUri.Parse(Uri)!.Authority;
}
