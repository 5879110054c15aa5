using System.Security.Cryptography;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Weir.QueryApi.Atom;

/// <param name="Key">Stays the same for the same entry, whatever else changes.</param>
/// <param name="Content">XHTML, built as elements so that outside text stays text.</param>
internal sealed record AtomEntry(string Key, string Title, string Url, DateTimeOffset Updated, IEnumerable<XElement> Content);

internal static class AtomDocument
{
    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";
    private static readonly XNamespace Xhtml = "http://www.w3.org/1999/xhtml";

    /// <param name="key">Names the feed. Entry ids are made from it and their own keys, never from the token.</param>
    public static string Write(string key, string title, string home, IReadOnlyList<AtomEntry> entries, DateTimeOffset now)
    {
        var feed = new XElement(
            Atom + "feed",
            new XElement(Atom + "id", Id(key)),
            new XElement(Atom + "title", title),
            new XElement(Atom + "updated", entries.Select(entry => entry.Updated).DefaultIfEmpty(now).Max()),
            new XElement(Atom + "author", new XElement(Atom + "name", "Weir")),
            new XElement(Atom + "link", new XAttribute("href", home)),
            entries.Select(entry => new XElement(
                Atom + "entry",
                new XElement(Atom + "id", Id($"{key} {entry.Key}")),
                new XElement(Atom + "title", Text(entry.Title)),
                new XElement(Atom + "updated", entry.Updated),
                new XElement(Atom + "link", new XAttribute("href", entry.Url)),
                new XElement(Atom + "content", new XAttribute("type", "xhtml"), Element("div", entry.Content)))));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{feed}";
    }

    public static XElement Element(string name, params object?[] content) =>
        new(Xhtml + name, content.Select(part => part is string text ? Text(text) : part));

    // XML has no way to write most control characters.
    private static string Text(string text) => string.Concat(text.Where(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c)));

    private static string Id(string key) => $"urn:weir:{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)), 0, 16)}";
}
