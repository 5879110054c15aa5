using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>
/// A record that has to be fetched because an event refers to it, such as the original of a
/// repost. It is a row of the <see cref="LookUpQueue"/>.
/// </summary>
internal sealed record LookUp
{
    public required LookUpId Id { get; init; }

    public required LookUpSource Source { get; init; }

    /// <summary>The AT-URI of the record to fetch.</summary>
    public required string Uri { get; init; }

    /// <inheritdoc cref="PostCreated.ForFeeds"/>
    public bool ForFeeds { get; init; }

    /// <summary>
    /// The JSON of a collection entry that is held back until the collection at
    /// <see cref="Uri"/> is found to permit it. It is null for the look-up of a post or a
    /// card.
    /// </summary>
    public string? HeldEntry { get; init; }

    /// <summary>How often the server has said that it has no such record.</summary>
    public int Misses { get; init; }

    /// <summary>How often the server has given no usable answer.</summary>
    public int Failures { get; init; }

    public DateTimeOffset QueuedAt { get; init; }

    /// <summary>
    /// When a worker may next take the look-up. While a worker has it, this is the end of the
    /// lease.
    /// </summary>
    public DateTimeOffset DueAt { get; init; }

    /// <summary>Returns a look-up for each record that the event depends on.</summary>
    public static IEnumerable<LookUp> NeededBy(BusEvent busEvent)
    {
        if (busEvent is PostCreated { Subject: { } subject } post)
        {
            yield return new LookUp
            {
                Id = LookUpId.OfRecord(subject),
                Source = LookUpSource.AppView,
                Uri = subject,
                ForFeeds = post.ForFeeds,
            };
        }
        else if (busEvent is CardSaved { Collection: { } collection } entry)
        {
            yield return new LookUp { Id = LookUpId.OfRecord(entry.Card), Source = LookUpSource.Pds, Uri = entry.Card };
            if (SavedLinkRecords.NeedsPermission(entry))
            {
                yield return new LookUp
                {
                    Id = LookUpId.OfPermissionCheck(entry),
                    Source = LookUpSource.Pds,
                    Uri = collection,
                    HeldEntry = JsonSerializer.Serialize(entry, BusJson.Options),
                };
            }
        }
    }

    public string OwnerDid() => AtUri.Parse(Uri)!.Authority;
}
