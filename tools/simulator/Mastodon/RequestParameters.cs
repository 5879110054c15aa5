using System.Text.Json.Nodes;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// The parameters of a request. Like Mastodon, it takes them from JSON, from a form or from the
/// query.
/// </summary>
internal sealed class RequestParameters(JsonNode? json, IFormCollection form, IQueryCollection query)
{
    public string? this[string name] =>
        json?[name]?.ToString() ?? form[name].FirstOrDefault() ?? query[name].FirstOrDefault();

    public static async Task<RequestParameters> ReadAsync(HttpRequest request)
    {
        var json = request.HasJsonContentType() ? await JsonNode.ParseAsync(request.Body) : null;
        var form = request.HasFormContentType ? await request.ReadFormAsync() : FormCollection.Empty;
        return new RequestParameters(json, form, request.Query);
    }
}
