using System.Buffers;
using System.Text;
using System.Text.Json;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// Walks through JSON, and passes over a value by its quotes and brackets alone. The proxy reads a few members of each
/// status and forwards the rest untouched, so <see cref="Utf8JsonReader"/>, which checks every token, would spend most
/// of a page's time on text that nobody here reads. The scanner's memory does not grow with the text's size or depth.
/// </summary>
/// <remarks>Every method throws <see cref="JsonException"/> where the structure is broken.</remarks>
internal ref struct JsonScanner(ReadOnlySpan<byte> json)
{
    /// <summary>A string of ASCII up to this length, with no escapes, needs no decoding or cutting.</summary>
    private const int MaxPlainLength = 1000;

    private static readonly SearchValues<byte> AfterLiteral = SearchValues.Create(",]} \t\r\n"u8);

    private readonly ReadOnlySpan<byte> _json = json;

    /// <summary>Whether the current array or object has just been entered, so that no comma is due.</summary>
    private bool _isAtFirst;

    /// <summary>The index of the next byte.</summary>
    public int Offset { get; private set; } = json.StartsWith(ByteOrderMark) ? ByteOrderMark.Length : 0;

    public readonly bool IsAtEnd => _json[Offset..].Trim(" \t\r\n"u8).IsEmpty;

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    /// <summary>Enters the next value if it is an array.</summary>
    public bool TryEnterArray() => TryEnter('[');

    /// <summary>Enters the next value if it is an object.</summary>
    public bool TryEnterObject() => TryEnter('{');

    /// <summary>Moves to the start of the array's next item, or leaves the array and returns false.</summary>
    public bool NextItem() => Next(']');

    /// <summary>Moves to the value of the object's next member, or leaves the object and returns false.</summary>
    /// <param name="name">The member's name as it is spelled, without its quotes.</param>
    public bool NextMember(out ReadOnlySpan<byte> name)
    {
        name = default;
        if (!Next('}'))
        {
            return false;
        }

        var start = Offset;
        Expect('"');
        Offset = EndOfString(Offset);
        name = _json[(start + 1)..(Offset - 1)];
        Expect(':');
        return true;
    }

    /// <summary>Passes over the next value, and returns its bytes.</summary>
    public ReadOnlySpan<byte> Skip()
    {
        var first = Peek();
        var start = Offset;
        Offset = (char)first switch
        {
            '"' => EndOfString(start + 1),
            '[' or '{' => EndOfContainer(start),
            _ => EndOfLiteral(start),
        };
        return _json[start..Offset];
    }

    /// <summary>Passes over the next value, and returns it as <see cref="OutsideJson.AsText"/> would.</summary>
    public string? ReadText()
    {
        var value = Skip();
        if (value is not [(byte)'"', .. var content, _])
        {
            return null;
        }

        var isPlain = content.Length <= MaxPlainLength
            && !content.ContainsAnyExceptInRange((byte)' ', (byte)'~')
            && !content.Contains((byte)'\\');
        return isPlain ? Encoding.ASCII.GetString(content) : JsonElement.Parse(value).AsText();
    }

    /// <summary>Passes over the next value, and returns it as <see cref="MastodonJson.IdOf"/> would an id.</summary>
    public string? ReadId() =>
        (char)Peek() is '-' or (>= '0' and <= '9') ? Encoding.ASCII.GetString(Skip()) : ReadText();

    private bool TryEnter(char bracket)
    {
        _isAtFirst = Peek() == bracket;
        if (_isAtFirst)
        {
            Offset++;
        }

        return _isAtFirst;
    }

    private bool Next(char closingBracket)
    {
        var needsComma = !_isAtFirst;
        _isAtFirst = false;
        if (Peek() == closingBracket)
        {
            Offset++;
            return false;
        }

        if (needsComma)
        {
            Expect(',');
            Peek();
        }

        return true;
    }

    private void Expect(char punctuation)
    {
        if (Peek() != punctuation)
        {
            throw new JsonException($"Expected {punctuation} at byte {Offset}.");
        }

        Offset++;
    }

    /// <summary>Passes over whitespace, and returns the byte after it.</summary>
    private byte Peek()
    {
        while (Offset < _json.Length && _json[Offset] is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n')
        {
            Offset++;
        }

        return Offset < _json.Length ? _json[Offset] : throw EndedEarly();
    }

    /// <param name="index">Lies just after the opening quote.</param>
    private readonly int EndOfString(int index)
    {
        while (_json[index..].IndexOf((byte)'"') is >= 0 and var distance)
        {
            // A quote is escaped if an odd number of backslashes stands before it.
            var quote = index + distance;
            var backslashes = 0;
            while (_json[quote - 1 - backslashes] == '\\')
            {
                backslashes++;
            }

            index = quote + 1;
            if (backslashes % 2 == 0)
            {
                return index;
            }
        }

        throw EndedEarly();
    }

    private readonly int EndOfContainer(int index)
    {
        var depth = 0;
        while (index < _json.Length)
        {
            switch ((char)_json[index++])
            {
                case '"':
                    index = EndOfString(index);
                    break;
                case '[' or '{':
                    depth++;
                    break;
                case ']' or '}' when --depth == 0:
                    return index;
            }
        }

        throw EndedEarly();
    }

    private readonly int EndOfLiteral(int index)
    {
        var length = _json[index..].IndexOfAny(AfterLiteral);
        return length > 0 ? index + length : throw new JsonException($"Expected a value at byte {index}.");
    }

    private static JsonException EndedEarly() => new("The text ends inside a value.");
}
