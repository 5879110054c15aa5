using System.Buffers;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>
/// An array rented from a pool, and returned on disposal. A ranking needs several arrays as long as there
/// are links, and allocating those would set off a full garbage collection in most queries.
/// </summary>
internal readonly struct PooledArray<T> : IDisposable
    where T : unmanaged
{
    // The shared pool would keep an array of each size for every thread that has ever ranked.
    private static readonly ArrayPool<T> Pool = ArrayPool<T>.Create(maxArrayLength: 1 << 26, maxArraysPerBucket: 8);

    private readonly T[] _array;
    private readonly int _length;

    private PooledArray(int length)
    {
        _array = Pool.Rent(length);
        _length = length;
    }

    public Span<T> Span => _array.AsSpan(0, _length);

    public ref T this[int index] => ref _array[index];

    /// <summary>Rents an array that holds whatever its last user left in it.</summary>
    public static PooledArray<T> Uninitialized(int length) => new(length);

    public static PooledArray<T> Cleared(int length)
    {
        var array = new PooledArray<T>(length);
        array.Span.Clear();
        return array;
    }

    public void Dispose() => Pool.Return(_array);
}
