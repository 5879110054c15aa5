using Weir.Contracts.Messages;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>
/// The posts and cards that were lately published or queued, and so need no look-up. It forgets within two hours, long before
/// retention could have taken them from the services that got them.
/// </summary>
internal sealed class KnownRecords(TimeProvider clock)
{
    private readonly RecentSet<long> _keys = new(generationSize: 100_000, TimeSpan.FromHours(1), clock);

    public bool Covers(LookUp lookUp)
    {
        _keys.Age();
        return _keys.Contains(Key(lookUp.Id, forFeeds: true)) || _keys.Contains(Key(lookUp.Id, lookUp.ForFeeds));
    }

    public void Note(LookUp lookUp) => _keys.AddOrRenew(Key(lookUp.Id, lookUp.ForFeeds));

    public void Note(BusEvent made)
    {
        if (made is PostCreated { Kind: not PostKind.Repost } post)
        {
            _keys.AddOrRenew(Key(NameId.Of(post.Uri), post.ForFeeds));
        }
        else if (made is CardSaved { Link: not null } card)
        {
            _keys.AddOrRenew(Key(NameId.Of(card.Uri), forFeeds: false));
        }
    }

    public void Clear() => _keys.Clear();

    // A post that went out for its links alone is still unknown to the feeds.
    private static long Key(long id, bool forFeeds) => forFeeds ? ~id : id;
}
