using System.Security.Cryptography;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>One entry of an Atom feed.</summary>
/// <param name="Key">Stays the same for the same entry, whatever else changes.</param>
/// <param name="Content">XHTML, built as elements so that outside text stays text.</param>
internal sealed record AtomEntry(
    string Key, string Title, string Url, DateTimeOffset Updated, IEnumerable<XElement> Content);

/// <summary>Writes an Atom feed as XML.</summary>
internal static class AtomDocument
{
    private const int IdBytes = 16;

    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";
    private static readonly XNamespace Xhtml = "http://www.w3.org/1999/xhtml";

    /// <param name="feedKey">
    /// Names the feed. Ids are made from this and never from the token, which can be rotated.
    /// </param>
    public static string Write(
        string feedKey, string title, string homeUrl, IReadOnlyList<AtomEntry> entries, DateTimeOffset now)
    {
        var feed = new XElement(
            Atom + "feed",
            new XElement(Atom + "id", IdOf(feedKey)),
            new XElement(Atom + "title", title),
            new XElement(Atom + "updated", entries.Select(entry => entry.Updated).DefaultIfEmpty(now).Max()),
            new XElement(Atom + "author", new XElement(Atom + "name", "Weir")),
            new XElement(Atom + "link", new XAttribute("href", homeUrl)),
            entries.Select(entry => ToXml(entry, feedKey)));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{feed}";
    }

    /// <summary>Makes an XHTML element for an entry's content.</summary>
    public static XElement Element(string name, params object?[] content) =>
        new(Xhtml + name, content.Select(Clean));

    private static object? Clean(object? content) => content switch
    {
        string text => WithoutControlCharacters(text),
        object?[] parts => parts.Select(Clean),
        _ => content,
    };

    private static XElement ToXml(AtomEntry entry, string feedKey) => new(
        Atom + "entry",
        new XElement(Atom + "id", IdOf($"{feedKey} {entry.Key}")),
        new XElement(Atom + "title", WithoutControlCharacters(entry.Title)),
        new XElement(Atom + "updated", entry.Updated),
        new XElement(Atom + "link", new XAttribute("href", entry.Url)),
        new XElement(Atom + "content", new XAttribute("type", "xhtml"), Element("div", entry.Content)));

    // XML has no way to write most control characters, not even as references.
    private static string WithoutControlCharacters(string text) =>
        string.Concat(text.Where(character => XmlConvert.IsXmlChar(character) || char.IsSurrogate(character)));

    private static string IdOf(string key) =>
        $"urn:weir:{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)), 0, IdBytes)}";
}
