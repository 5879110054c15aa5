namespace Weir.QueryApi.Access;

internal static class Bearer
{
    private const string Scheme = "Bearer ";

    /// <summary>The key or token in the request's <c>Authorization</c> header. Null when there is none of this scheme.</summary>
    public static string? In(HttpRequest request) =>
        request.Headers.Authorization.ToString() is var header && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : null;
}
