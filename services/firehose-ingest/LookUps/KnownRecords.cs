using Weir.Contracts.Messages;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>
/// Remembers the posts and cards that were recently seen live or queued for a look-up, so that
/// a popular post is not fetched for every repost. It forgets them within two hours, long
/// before retention removes them from other services.
/// </summary>
internal sealed class KnownRecords(TimeProvider clock)
{
    private readonly ExpiringSet<long> _keys = new(generationSize: 100_000, TimeSpan.FromHours(1), clock);

    /// <summary>
    /// Says whether the look-up is unnecessary. A post that was published only for its links
    /// has not reached the feeds, so it does not satisfy a look-up for feeds.
    /// </summary>
    public bool Contains(LookUp lookUp)
    {
        _keys.RemoveExpired();
        if (_keys.Contains(KeyOf(lookUp.Id, forFeeds: true)))
        {
            return true;
        }

        return !lookUp.ForFeeds && _keys.Contains(KeyOf(lookUp.Id, forFeeds: false));
    }

    public void Add(LookUp lookUp) => _keys.AddOrRenew(KeyOf(lookUp.Id, lookUp.ForFeeds));

    /// <summary>
    /// Remembers the event's record, if it is of a kind that other records can refer to.
    /// </summary>
    public void Add(BusEvent busEvent)
    {
        if (busEvent is PostCreated { Kind: not PostKind.Repost } post)
        {
            _keys.AddOrRenew(KeyOf(LookUpId.OfRecord(post.Uri), post.ForFeeds));
        }
        else if (busEvent is CardSaved { Link: not null } card)
        {
            _keys.AddOrRenew(KeyOf(LookUpId.OfRecord(card.Uri), forFeeds: false));
        }
    }

    public void Clear() => _keys.Clear();

    // An id is a hash, so its bitwise complement can serve as a second key without taking more
    // memory.
    private static long KeyOf(LookUpId id, bool forFeeds) => forFeeds ? ~id.Value : id.Value;
}
