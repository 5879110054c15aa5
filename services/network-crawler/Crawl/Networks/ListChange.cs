using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>A note that one follow list has changed, which the networks built on it have yet to take in.</summary>
internal sealed class ListChange
{
    /// <summary>Counting more accounts than this one by one costs more than deriving a network whole.</summary>
    private const int MaxAccounts = 20;

    public long Id { get; init; }

    /// <summary>Whose list it is.</summary>
    public AccountId AuthorId { get; init; }

    public required long[] Added { get; init; }

    public required long[] Removed { get; init; }

    /// <summary>So much has changed that it is not listed.</summary>
    public bool IsWhole { get; init; }

    /// <summary>Stores the note when the transaction commits.</summary>
    public static void Record(Transaction transaction, AccountId author, AccountId[] added, AccountId[] removed)
    {
        var isWhole = added.Length + removed.Length > MaxAccounts;
        transaction.ExecuteAtCommit(
            $"""
            INSERT INTO list_changes (author_id, added, removed, is_whole)
            VALUES ({author}, {(isWhole ? [] : added)}, {(isWhole ? [] : removed)}, {isWhole})
            """);
    }
}
