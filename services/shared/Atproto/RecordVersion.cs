using Weir.Shared.Storage;

namespace Weir.Shared.Atproto;

/// <summary>
/// Decides which of two versions of a record stands, in whatever order they arrive: the later revision wins, and at
/// the same revision a deletion does.
/// </summary>
/// <param name="Revision">Compared in ordinal order. It is empty for a copy from the AppView, which tells none.</param>
public readonly record struct RecordVersion(string Revision, bool IsDeleted)
{
    /// <summary>Returns the one that stands. Of two equal versions, that is <paramref name="kept"/>.</summary>
    public static T Latest<T>(T kept, T other, Func<T, RecordVersion> versionOf) =>
        versionOf(other).Supersedes(versionOf(kept)) ? other : kept;

    /// <summary>
    /// The same rule as an SQL condition, for two rows that have the columns <c>revision</c> and <c>is_deleted</c>.
    /// </summary>
    public static FormattableString SupersedesSql(string row, string otherRow) => SqlText.Raw(
        $"""({row}.revision COLLATE "C", {row}.is_deleted) > ({otherRow}.revision, {otherRow}.is_deleted)""");

    public bool Supersedes(RecordVersion other)
    {
        var order = string.CompareOrdinal(Revision, other.Revision);
        return order == 0 ? IsDeleted && !other.IsDeleted : order > 0;
    }
}
