namespace Weir.Contracts.Messages;

/// <summary>What an owner deleted, or in a dry run would delete.</summary>
/// <param name="Removed">Rows, by table.</param>
/// <param name="Finished">False when the owner stopped at its time limit and should be asked again.</param>
public sealed record PurgeCompleted(
    Guid RunId,
    string Owner,
    int Attempt,
    IReadOnlyDictionary<string, long> Removed,
    long SchemaBytes,
    bool Finished) : BusEvent;
