using System.Buffers;
using System.Text;
using Weir.DedupProxy.Forwarding;

namespace Weir.DedupProxy.Streaming;

/// <summary>An event or a comment.</summary>
/// <param name="Bytes">As they came, line ends included.</param>
internal sealed record StreamPiece(byte[] Bytes, string? Name = null, string Data = "");

/// <summary>
/// Cuts server-sent events out of a stream, wherever its reads happen to end. The framework's parser will not do: it drops comments,
/// which are Mastodon's heartbeat, and it does not keep the bytes.
/// </summary>
internal sealed class EventSplitter
{
    private readonly ArrayBufferWriter<byte> _pending = new();
    private readonly StringBuilder _data = new();
    private int _lineStart;
    private string? _name;
    private bool _afterReturn;
    private bool _isFirstLine = true;

    /// <summary>What has come of an event that is not complete.</summary>
    public ReadOnlyMemory<byte> Rest => _pending.WrittenMemory;

    /// <exception cref="UpstreamException">An event is over the limit.</exception>
    public List<StreamPiece> Add(ReadOnlySpan<byte> bytes)
    {
        var pieces = new List<StreamPiece>();
        while (!bytes.IsEmpty)
        {
            var end = bytes.IndexOfAny((byte)'\r', (byte)'\n');
            var length = end < 0 ? bytes.Length : bytes[end..].StartsWith("\r\n"u8) ? end + 2 : end + 1;
            var endsEarlierLine = _afterReturn && bytes[0] == '\n';
            _afterReturn = bytes[length - 1] == '\r';
            _pending.Write(bytes[..length]);
            bytes = bytes[length..];
            if (_pending.WrittenCount > StreamSieve.MaxEventBytes)
            {
                throw new UpstreamException($"The Mastodon server sent an event of more than {StreamSieve.MaxEventBytes >> 20} MB.");
            }

            if (end >= 0 && EndLine(endsEarlierLine) is { } piece)
            {
                pieces.Add(piece);
            }
        }

        return pieces;
    }

    /// <param name="endsEarlierLine">It is only the second half of a CRLF that two reads had split.</param>
    private StreamPiece? EndLine(bool endsEarlierLine)
    {
        var line = Encoding.UTF8.GetString(_pending.WrittenSpan[_lineStart..]).TrimEnd('\r', '\n');
        line = _isFirstLine && line.StartsWith('\uFEFF') ? line[1..] : line;
        var isAlone = _lineStart == 0;
        (_lineStart, _isFirstLine) = (_pending.WrittenCount, false);
        if (endsEarlierLine || line.StartsWith(':'))
        {
            return isAlone ? Take() : null;
        }

        var parts = line.Split(':', 2);
        var value = parts is [_, var text] ? text.AsSpan(text.StartsWith(' ') ? 1 : 0) : [];
        switch (parts[0])
        {
            case "":
                return Take();
            case "event":
                _name = value.ToString();
                break;
            case "data":
                _data.Append(value).Append('\n');
                break;
        }

        return null;
    }

    private StreamPiece Take()
    {
        var piece = new StreamPiece(_pending.WrittenSpan.ToArray(), _name, _data.ToString(0, Math.Max(0, _data.Length - 1)));
        _pending.ResetWrittenCount();
        _data.Clear();
        (_lineStart, _name) = (0, null);
        return piece;
    }
}
