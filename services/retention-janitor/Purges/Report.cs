using Weir.Contracts.Messages;

namespace Weir.RetentionJanitor.Purges;

/// <summary>One service's part of a purge run: how often it was asked, and what it has answered.</summary>
[PrimaryKey(nameof(RunId), nameof(Owner))]
internal sealed class Report
{
    public Guid RunId { get; init; }

    /// <summary>The name of the service, which owns the tables that it purges.</summary>
    public required string Owner { get; init; }

    /// <summary>How many times it has been asked.</summary>
    public int Attempts { get; set; }

    public DateTimeOffset AskedAt { get; set; }

    /// <summary>The attempts whose answers have been counted, so that an answer that comes twice counts once.</summary>
    public List<int> Answered { get; set; } = [];

    public bool IsFinished { get; set; }

    /// <summary>The tables that rows were removed from.</summary>
    public string[] Tables { get; set; } = [];

    /// <summary>How many rows were removed from each of <see cref="Tables"/>.</summary>
    public long[] Rows { get; set; } = [];

    public long SchemaBytes { get; set; }

    public Dictionary<string, long> RemovedByTable() => Tables.Zip(Rows).ToDictionary();

    public void AddAnswer(PurgeCompleted answer, bool isDryRun)
    {
        // Each attempt of a real run deletes other rows, but each attempt of a dry run counts the same ones.
        var removed = isDryRun ? [] : RemovedByTable();
        foreach (var (table, rows) in answer.Removed)
        {
            removed[table] = removed.GetValueOrDefault(table) + rows;
        }

        Tables = [.. removed.Keys];
        Rows = [.. removed.Values];
        Answered.Add(answer.Attempt);
        SchemaBytes = answer.SchemaBytes;
        IsFinished |= answer.Finished;
    }
}
