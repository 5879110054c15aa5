namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Buffers the reads of a connection, and passes writes straight through. A WebSocket reads
/// the header and the body of each frame separately, and the connection's own buffer holds
/// only about a dozen frames, so a larger buffer saves system calls.
/// <see cref="BufferedStream"/> does not fit, because it cannot be written to while a read is
/// waiting.
/// </summary>
internal sealed class ReadAheadStream(Stream connection) : Stream
{
    private readonly byte[] _buffer = new byte[64 * 1024];
    private int _start;
    private int _end;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (_start < _end)
        {
            return ValueTask.FromResult(CopyBufferedTo(buffer.Span));
        }

        return RefillAndReadAsync(buffer, cancellationToken);
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        connection.WriteAsync(buffer, cancellationToken);

    public override Task FlushAsync(CancellationToken cancellationToken) => connection.FlushAsync(cancellationToken);

    public override void Flush() => connection.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            connection.Dispose();
        }

        base.Dispose(disposing);
    }

    private async ValueTask<int> RefillAndReadAsync(Memory<byte> buffer, CancellationToken cancellation)
    {
        _end = await connection.ReadAsync(_buffer, cancellation);
        _start = 0;
        return CopyBufferedTo(buffer.Span);
    }

    private int CopyBufferedTo(Span<byte> buffer)
    {
        var count = Math.Min(buffer.Length, _end - _start);
        _buffer.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }
}
