using System.Globalization;
using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Activities;

/// <summary>
/// The key of an activity, a post or an addition: the <see cref="NameId"/> of the record or the call that made it.
/// </summary>
internal readonly record struct ActivityId(long Value) : ITypedId<ActivityId>
{
    private const int PublicIdLength = 16;

    public static ActivityId Of(string name) => new(NameId.Of(name));

    public static ActivityId FromValue(long value) => new(value);

    /// <summary>Reads what <see cref="ToPublicId"/> wrote. It returns null for any other text.</summary>
    public static ActivityId? ParsePublicId(string text)
    {
        var digits = text.Trim();
        if (digits.Length == PublicIdLength
            && long.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out var bits))
        {
            return new ActivityId(bits ^ long.MinValue);
        }

        return null;
    }

    /// <summary>Returns 16 hexadecimal digits. The sign bit is flipped, so that they sort as the numbers do.</summary>
    public string ToPublicId() => (Value ^ long.MinValue).ToString("x16", CultureInfo.InvariantCulture);

    public int CompareTo(ActivityId other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
