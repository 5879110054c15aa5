using Weir.QueryApi.Access;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>Short-lived cookies that a browser can neither read, forge nor keep past their time.</summary>
internal sealed class SealedCookies(IHttpContextAccessor accessor, SecretBox box, TimeProvider clock)
{
    public void Write<T>(string name, T value, string path, TimeSpan lifetime) =>
        accessor.HttpContext!.Response.Cookies.Append(
            name,
            box.Seal(new Content<T>(value, clock.GetUtcNow() + lifetime), name),
            new CookieOptions { Path = path, MaxAge = lifetime, SameSite = SameSiteMode.Lax });

    public T? Read<T>(string name)
        where T : class
    {
        var content = box.Open<Content<T>>(accessor.HttpContext!.Request.Cookies[name], name);
        return content?.Until > clock.GetUtcNow() ? content.Value : null;
    }

    private sealed record Content<T>(T Value, DateTimeOffset Until);
}
