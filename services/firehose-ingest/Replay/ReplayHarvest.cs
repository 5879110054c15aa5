using System.Text;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Replay;

/// <summary>
/// Turns the frames of one slice into events. It also notes what everybody else's posts hold. Most reposts are of a
/// post without a link, and seeing that post go by spares a request to the AppView.
/// </summary>
/// <param name="accounts">The accounts whose posts and reposts are wanted.</param>
internal sealed class ReplayHarvest(HashSet<AccountId> accounts, Func<string, AccountInterest> interestIn, Uri imageCdn)
{
    private static readonly AccountInterest InStranger = new(FilterTier.Outer, Everyone: false);

    /// <summary>The posts that the wanted accounts reposted or quoted.</summary>
    public Dictionary<LookUpId, LookUp> Cited { get; } = [];

    /// <summary>The posts that need no look-up, because they lead to no link or have been taken themselves.</summary>
    public HashSet<LookUpId> Settled { get; } = [];

    /// <summary>
    /// The posts that may lead to a link. They are looked up all the same, because only the AppView knows whether they
    /// have been deleted or labelled since.
    /// </summary>
    public HashSet<LookUpId> Promising { get; } = [];

    /// <summary>Returns the frame's event if it is to be published, and otherwise null.</summary>
    public BusEvent? Take(in FrameHeader header, ReadOnlyMemory<byte> json)
    {
        var did = Encoding.UTF8.GetString(header.Did);
        var isWanted = accounts.Contains(AccountId.Of(did));
        if (!isWanted && json.Span.IndexOf("\"collection\":\"app.bsky.feed.repost\""u8) >= 0)
        {
            return null;
        }

        var interest = isWanted ? interestIn(did) : InStranger;
        var busEvent = FrameParser.Parse(json, did, header.Time, interest, imageCdn).Event;
        if (busEvent is not PostCreated post)
        {
            // Changes of an account's status come too, and have been overtaken by what the AppView said since.
            return isWanted ? busEvent as PostDeleted : null;
        }

        var shouldPublish = PostRecords.ShouldPublish(post);
        if (post.Kind != PostKind.Repost)
        {
            (shouldPublish && !isWanted ? Promising : Settled).Add(LookUpId.OfRecord(post.Uri));
        }

        if (!isWanted || !shouldPublish)
        {
            return null;
        }

        foreach (var lookUp in LookUp.NeededBy(post))
        {
            if (lookUp.ForFeeds || !Cited.ContainsKey(lookUp.Id))
            {
                Cited[lookUp.Id] = lookUp;
            }
        }

        return post with { Origin = PostOrigin.Backfill };
    }
}
