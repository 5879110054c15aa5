using System.Buffers;
using System.Text;
using Weir.DedupProxy.Forwarding;

namespace Weir.DedupProxy.Streaming;

/// <summary>One event or one comment of a stream of server-sent events.</summary>
/// <param name="Bytes">It exactly as it came, with its line ends.</param>
internal sealed record ServerSentEvent(byte[] Bytes, string? Name = null, string Data = "");

/// <summary>
/// Cuts a stream into server-sent events, wherever its reads happen to end. The framework's parser will not do here:
/// it drops comments, which are Mastodon's heartbeat, and it does not keep the bytes for passing on.
/// </summary>
internal sealed class EventSplitter
{
    private readonly ArrayBufferWriter<byte> _pending = new();
    private readonly StringBuilder _data = new();
    private int _lineStart;
    private string? _name;
    private bool _lastByteWasReturn;
    private bool _isFirstLine = true;

    /// <summary>The bytes so far of an event that is not complete.</summary>
    public ReadOnlyMemory<byte> Rest => _pending.WrittenMemory;

    /// <summary>Takes the next bytes of the stream, and returns the events that they complete.</summary>
    /// <exception cref="UpstreamException">An event is over the limit.</exception>
    public List<ServerSentEvent> Add(ReadOnlySpan<byte> bytes)
    {
        List<ServerSentEvent> events = [];
        while (!bytes.IsEmpty)
        {
            // A line ends in CR, LF or both.
            var lineEnd = bytes.IndexOfAny((byte)'\r', (byte)'\n');
            var length = bytes.Length;
            if (lineEnd >= 0)
            {
                length = lineEnd + (bytes[lineEnd..].StartsWith("\r\n"u8) ? 2 : 1);
            }

            var isRestOfLineEnd = _lastByteWasReturn && bytes[0] == '\n';
            _lastByteWasReturn = bytes[length - 1] == '\r';
            _pending.Write(bytes[..length]);
            bytes = bytes[length..];

            if (_pending.WrittenCount > StreamFilter.MaxEventBytes)
            {
                throw new UpstreamException(
                    $"The Mastodon server sent an event of more than {StreamFilter.MaxEventBytes >> 20} MB.");
            }

            if (lineEnd >= 0 && EndLine(isRestOfLineEnd) is { } completed)
            {
                events.Add(completed);
            }
        }

        return events;
    }

    /// <summary>Reads the line that has just ended, and returns the event if that completes one.</summary>
    /// <param name="isRestOfLineEnd">Whether it is only the LF of a CRLF that two reads had split.</param>
    private ServerSentEvent? EndLine(bool isRestOfLineEnd)
    {
        var line = Encoding.UTF8.GetString(_pending.WrittenSpan[_lineStart..]).TrimEnd('\r', '\n');
        if (_isFirstLine && line.StartsWith('\uFEFF'))
        {
            line = line[1..];
        }

        var isBetweenEvents = _lineStart == 0;
        _lineStart = _pending.WrittenCount;
        _isFirstLine = false;

        // A comment between events is passed on at once. One inside an event stays with that event.
        if (isRestOfLineEnd || line.StartsWith(':'))
        {
            return isBetweenEvents ? TakeEvent() : null;
        }

        if (line == "")
        {
            return TakeEvent();
        }

        var parts = line.Split(':', 2);
        var value = parts.ElementAtOrDefault(1) ?? "";
        if (value.StartsWith(' '))
        {
            value = value[1..];
        }

        if (parts[0] == "event")
        {
            _name = value;
        }
        else if (parts[0] == "data")
        {
            _data.Append(value).Append('\n');
        }

        return null;
    }

    private ServerSentEvent TakeEvent()
    {
        var dataWithoutLastLineEnd = _data.ToString(0, Math.Max(0, _data.Length - 1));
        var completed = new ServerSentEvent(_pending.WrittenSpan.ToArray(), _name, dataWithoutLastLineEnd);
        _pending.ResetWrittenCount();
        _data.Clear();
        _lineStart = 0;
        _name = null;
        return completed;
    }
}
