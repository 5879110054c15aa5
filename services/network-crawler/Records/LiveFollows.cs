using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Accounts;
using Weir.NetworkCrawler.Crawl;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Records;

/// <summary>Keeps crawled lists current from the stream. Needs a transaction that holds the account's lock.</summary>
internal sealed class LiveFollows(CrawlerDb db, FollowLists lists, CrawlQueue crawls, Profiles profiles)
{
    public async Task<bool> IsWantedAsync(long account, CancellationToken cancellation) =>
        await db.FollowLists.AnyAsync(list => list.AccountId == account, cancellation)
        || await db.CrawlJobs.AnyAsync(job => job.AccountId == account, cancellation);

    /// <param name="record">The record as it now stands.</param>
    /// <param name="former">Whom it followed until now, if that is known.</param>
    public async Task ApplyAsync(string actor, bool isMember, GraphRecord record, string? former, CancellationToken cancellation)
    {
        var list = await db.FollowLists.FindAsync([record.AccountId], cancellation);
        var followed = list?.Followed.ToHashSet() ?? [];
        var others = await Follows(record.AccountId)
            .Where(other => !other.IsDeleted && other.RecordKey != record.RecordKey
                && (other.Subject == record.Subject || other.Subject == former))
            .ToListAsync(cancellation);

        var ended = former is not null && (record.IsDeleted || former != record.Subject) && others.All(other => other.Subject != former);
        if (ended && !record.MayHaveTwin)
        {
            followed.Remove(NameId.Of(former!));
        }
        else if (ended || (record.IsDeleted && former is null))
        {
            await crawls.EnqueueAfterUnfollowAsync(actor, isMember, cancellation);
        }

        if (record is { IsDeleted: false, Subject: { } subject } && subject != former)
        {
            var isNew = followed.Add(NameId.Of(subject));
            record.MayHaveTwin = others.Find(other => other.Subject == subject)?.MayHaveTwin ?? (!isNew || list?.ReadAt is null);
            await profiles.IntroduceAsync(subject, fetch: isMember, cancellation);
        }

        if (list is not null)
        {
            await lists.ReplaceAsync(list, followed, cancellation);
        }
    }

    /// <summary>
    /// Corrects a finished read by what the stream has told <paramref name="since"/>. On older matters the read is right.
    /// </summary>
    public async Task OverlayAsync(long account, HashSet<long> followed, DateTimeOffset since, CancellationToken cancellation)
    {
        var records = await Follows(account).Where(record => record.Subject != null).ToListAsync(cancellation);
        foreach (var ofSubject in records.GroupBy(record => NameId.Of(record.Subject!)))
        {
            var standing = ofSubject.Where(record => !record.IsDeleted).ToList();
            if (standing.Exists(record => record.ReceivedAt >= since))
            {
                followed.Add(ofSubject.Key);
            }
            else if (standing.Count == 0
                && ofSubject.MaxBy(record => record.ReceivedAt) is { MayHaveTwin: false } last && last.ReceivedAt >= since)
            {
                followed.Remove(ofSubject.Key);
            }
            else if (!followed.Contains(ofSubject.Key))
            {
                standing.ForEach(record => record.IsDeleted = true);
            }
        }
    }

    private IQueryable<GraphRecord> Follows(long account) =>
        db.GraphRecords.Where(record => record.AccountId == account && record.Kind == GraphRecordKind.Follow);
}
