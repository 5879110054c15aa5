using System.Net;
using System.Text.Json;
using Weir.Shared.Text;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>Reads the article that a page describes in JSON-LD.</summary>
internal sealed class LinkedData
{
    private static readonly JsonDocumentOptions LenientJson = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private readonly List<JsonElement> _objects;
    private readonly JsonElement _article;

    public LinkedData(IEnumerable<string> scripts)
    {
        _objects = [.. scripts.SelectMany(ObjectsIn)];
        _article = _objects
            .Where(json => json.Text("headline") is not null || json.Text("datePublished") is not null)
            .OrderBy(json => json.Text("headline") is null)
            .FirstOrDefault();
    }

    /// <summary>Templates escape these texts for HTML, although nothing in a script is read as HTML.</summary>
    public string? Text(string name) => WebUtility.HtmlDecode(_article.Text(name));

    /// <summary>Returns a field that is a text, an object, a reference to an object, or a list of those.</summary>
    /// <param name="inner">The member that holds the text, where the field is an object.</param>
    public IEnumerable<string> Texts(string name, string inner)
    {
        foreach (var value in ElementsOf(_article.Member(name)))
        {
            var id = value.Text("@id");
            var described = value.Member(inner).ValueKind == JsonValueKind.Undefined && id is not null
                ? _objects.Find(json => json.Text("@id") == id)
                : value;
            foreach (var text in ElementsOf(described.Member(inner)).Prepend(value))
            {
                if (text.AsText() is { Length: > 0 } found)
                {
                    yield return WebUtility.HtmlDecode(found);
                }
            }
        }
    }

    private static JsonElement[] ElementsOf(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray()] : [json];

    private static IEnumerable<JsonElement> ObjectsIn(string script)
    {
        try
        {
            var root = JsonElement.Parse(script, LenientJson);
            return [.. ElementsOf(root), .. root.Items("@graph")];
        }
        catch (JsonException)
        {
            return [];
        }
    }
}
