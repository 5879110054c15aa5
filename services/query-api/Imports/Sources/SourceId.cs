using System.Globalization;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>The key of a list or a custom feed: the name id of its AT-URI.</summary>
internal readonly record struct SourceId(long Value) : ITypedId<SourceId>
{
    public static SourceId Of(string uri) => new(NameId.Of(uri));

    public static SourceId FromValue(long value) => new(value);

    /// <summary>Reads the form that <see cref="ToString"/> writes, or returns null.</summary>
    public static SourceId? Parse(string? text) =>
        long.TryParse(text, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out var value) ? new(value) : null;

    public int CompareTo(SourceId other) => Value.CompareTo(other.Value);

    public override string ToString() => Value.ToString("x16", CultureInfo.InvariantCulture);
}
