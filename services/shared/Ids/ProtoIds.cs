namespace Weir.Shared.Ids;

/// <summary>Converts typed ids to and from the <c>sfixed64</c> fields of protos, in which 0 means "none".</summary>
public static class ProtoIds
{
    public static TId? Optional<TId>(long field)
        where TId : struct, ITypedId<TId> => field == 0 ? null : TId.FromValue(field);

    public static long ToField<TId>(this TId? id)
        where TId : struct, ITypedId<TId> => id?.Value ?? 0;

    public static TId[] ToIds<TId>(this IEnumerable<long> fields)
        where TId : struct, ITypedId<TId> => [.. fields.Select(TId.FromValue)];

    public static IEnumerable<long> ToFields<TId>(this IEnumerable<TId> ids)
        where TId : struct, ITypedId<TId> => ids.Select(id => id.Value);
}
