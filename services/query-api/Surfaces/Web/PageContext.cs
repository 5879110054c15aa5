using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Viewers;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>
/// What the components of a page need to know about the request: who is reading, and at which address.
/// </summary>
internal sealed class PageContext(Caller caller, IHttpContextAccessor accessor)
{
    private string? _here;

    public bool IsSignedIn => caller.Member is not null;

    /// <summary>The DID of the member who is signed in.</summary>
    public string Member => caller.Member ?? throw new InvalidOperationException("Nobody is signed in.");

    public Reader Reader => new(Member);

    public IQueryCollection Query => Request.Query;

    /// <summary>
    /// The address for links and forms to come back to: this page, without the notice of the last action.
    /// </summary>
    public string Here
    {
        get => _here ??= Addresses.With(
            Request.Path + Request.QueryString, ("done", null), ("target", null), ("label", null));
        set => _here = value;
    }

    private HttpRequest Request => accessor.HttpContext!.Request;
}
