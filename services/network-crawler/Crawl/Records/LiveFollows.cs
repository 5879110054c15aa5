using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Records;

/// <summary>Keeps crawled follow lists current from the stream's follow records.</summary>
internal sealed class LiveFollows(CrawlerDb db, FollowListWriter lists, CrawlQueue crawls, ProfileStore profiles)
{
    public async Task<bool> IsWantedAsync(AccountId account, CancellationToken cancellation) =>
        await db.FollowLists.AnyAsync(list => list.AccountId == account, cancellation)
        || await db.CrawlJobs.AnyAsync(job => job.AccountId == account, cancellation);

    /// <param name="record">The record as it now stands.</param>
    /// <param name="former">Whom it followed until now, if that is known.</param>
    public async Task ApplyAsync(
        LockedAccounts locked,
        string actor,
        bool isMember,
        GraphRecord record,
        string? former,
        CancellationToken cancellation)
    {
        var list = await db.FollowLists.FindAsync([record.AccountId], cancellation);
        var followed = list?.Followed.ToIds<AccountId>().ToHashSet() ?? [];
        var others = await Follows(record.AccountId)
            .Where(other => !other.IsDeleted && other.RecordKey != record.RecordKey
                && (other.Subject == record.Subject || other.Subject == former))
            .ToListAsync(cancellation);

        var ended = former is not null
            && (record.IsDeleted || former != record.Subject)
            && others.All(other => other.Subject != former);
        if (ended && !record.MayHaveDuplicate)
        {
            followed.Remove(AccountId.Of(former!));
        }
        else if (ended || (record.IsDeleted && former is null))
        {
            // The records alone cannot tell whom the account still follows.
            await crawls.EnqueueAfterUnfollowAsync(locked.Transaction, actor, isMember, list, cancellation);
        }

        if (record is { IsDeleted: false, Subject: { } subject } && subject != former)
        {
            var isNew = followed.Add(AccountId.Of(subject));
            var duplicate = others.Find(other => other.Subject == subject);
            record.MayHaveDuplicate = duplicate?.MayHaveDuplicate ?? (!isNew || list?.ReadAt is null);
            await profiles.EnsureStoredAsync(locked.Transaction, subject, fetchProfile: isMember, cancellation);
        }

        if (list is not null)
        {
            await lists.ReplaceAsync(locked, list, followed, cancellation);
        }
    }

    /// <summary>
    /// Corrects a finished read by the records received <paramref name="since"/>, which the AppView may not have
    /// shown yet. Where an older record disagrees with the read, the read is right.
    /// </summary>
    public async Task OverlayAsync(
        AccountId account, HashSet<AccountId> followed, DateTimeOffset since, CancellationToken cancellation)
    {
        var records = await Follows(account).Where(record => record.Subject != null).ToListAsync(cancellation);
        foreach (var ofSubject in records.GroupBy(record => AccountId.Of(record.Subject!)))
        {
            var standing = ofSubject.Where(record => !record.IsDeleted).ToList();
            var last = ofSubject.MaxBy(record => record.ReceivedAt)!;
            if (standing.Exists(record => record.ReceivedAt >= since))
            {
                followed.Add(ofSubject.Key);
            }
            else if (standing.Count == 0 && !last.MayHaveDuplicate && last.ReceivedAt >= since)
            {
                followed.Remove(ofSubject.Key);
            }
            else if (!followed.Contains(ofSubject.Key))
            {
                foreach (var record in standing)
                {
                    record.IsDeleted = true;
                }
            }
        }
    }

    private IQueryable<GraphRecord> Follows(AccountId account) =>
        db.GraphRecords.Where(record => record.AccountId == account && record.Kind == GraphRecordKind.Follow);
}
