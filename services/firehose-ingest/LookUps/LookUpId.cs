using System.Globalization;
using Weir.Contracts.Messages;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>
/// The key of a <see cref="LookUp"/>. It is derived from what is wanted, so duplicates share
/// one row.
/// </summary>
internal readonly record struct LookUpId(long Value) : ITypedId<LookUpId>
{
    public static LookUpId OfRecord(string uri) => new(NameId.Of(uri));

    /// <summary>
    /// Each revision of an entry gets its own check, even where several name the same
    /// collection.
    /// </summary>
    public static LookUpId OfPermissionCheck(CardSaved entry) => new(NameId.Of($"{entry.Uri} {entry.Revision}"));

    public static LookUpId FromValue(long value) => new(value);

    public int CompareTo(LookUpId other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
