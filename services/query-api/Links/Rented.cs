using System.Buffers;

namespace Weir.QueryApi.Links;

/// <summary>An array from the pool. A new one for each of a ranking's tallies would set off a full collection in most queries.</summary>
internal readonly struct Rented<T> : IDisposable where T : unmanaged
{
    private readonly T[] _array;
    private readonly int _length;

    private Rented(int length) => (_array, _length) = (ArrayPool<T>.Shared.Rent(length), length);

    public Span<T> Span => _array.AsSpan(0, _length);

    public ref T this[int index] => ref _array[index];

    /// <summary>It holds whatever its last user left.</summary>
    public static Rented<T> Unset(int length) => new(length);

    public static Rented<T> Empty(int length)
    {
        var rented = Unset(length);
        rented.Span.Clear();
        return rented;
    }

    public void Dispose() => ArrayPool<T>.Shared.Return(_array);
}
