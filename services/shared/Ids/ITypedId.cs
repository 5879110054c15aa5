namespace Weir.Shared.Ids;

/// <summary>
/// A 64-bit key with a type of its own, so that the compiler refuses an account where a link is expected. EF Core
/// and SQL parameters store any such struct as a <c>bigint</c>.
/// </summary>
public interface ITypedId
{
    long Value { get; }
}

/// <inheritdoc cref="ITypedId"/>
/// <remarks>The order of ids means nothing. It serves binary search, paging and a fixed order of locks.</remarks>
public interface ITypedId<TSelf> : ITypedId, IEquatable<TSelf>, IComparable<TSelf>
    where TSelf : struct, ITypedId<TSelf>
{
    static abstract TSelf FromValue(long value);
}
