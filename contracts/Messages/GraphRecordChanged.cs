namespace Weir.Contracts.Messages;

/// <summary>A raw follow, block or like by an account in the filter's inner tier, or the deletion of one.</summary>
public sealed record GraphRecordChanged : BusEvent
{
    public required string Actor { get; init; }

    public required GraphRecordKind Kind { get; init; }

    public required string RecordKey { get; init; }

    /// <inheritdoc cref="PostCreated.Revision"/>
    public required string Revision { get; init; }

    /// <inheritdoc cref="PostCreated.CreatedAt"/>
    public required DateTimeOffset At { get; init; }

    /// <summary>
    /// A DID, or the AT-URI of a post or collection. Null means deleted: a deletion names only the record key.
    /// </summary>
    public string? Subject { get; init; }
}

/// <summary>The kinds of Bluesky and Semble record that make edges or signals.</summary>
public enum GraphRecordKind
{
    Follow,
    Block,
    Like,

    /// <summary>A Semble follow, of a collection or of an account.</summary>
    SembleFollow,
}
