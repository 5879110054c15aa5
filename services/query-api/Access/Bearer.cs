namespace Weir.QueryApi.Access;

/// <summary>Reads the <c>Authorization: Bearer</c> header.</summary>
internal static class Bearer
{
    private const string Scheme = "Bearer ";

    /// <summary>Returns the key or token in the header, or null if the request has none of this scheme.</summary>
    public static string? In(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        return header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? header[Scheme.Length..].Trim() : null;
    }
}
