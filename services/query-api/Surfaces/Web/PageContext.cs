using Microsoft.AspNetCore.Http.Features;
using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Viewers;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>
/// What the components of a page need to know about the request: who is reading, and at which address.
/// </summary>
internal sealed class PageContext(Caller caller, IHttpContextAccessor accessor)
{
    private static readonly (string, string?)[] NoNotice =
        [("done", null), ("target", null), ("label", null), ("changed", null), ("shown", null)];

    private string? _here;
    private bool _hasLeft;

    public bool IsSignedIn => caller.Member is not null && !_hasLeft;

    /// <summary>The id of this browser's session. It is null for a cookie of release 1.0.</summary>
    public Guid? Browser { get; set; }

    /// <summary>The DID of the member who is signed in.</summary>
    public string Member => caller.Member ?? throw new InvalidOperationException("Nobody is signed in.");

    public Reader Reader => new(Member);

    public IQueryCollection Query => Request.Query;

    /// <summary>
    /// The address for links and forms to come back to: this page, without the notice of the last action.
    /// </summary>
    public string Here
    {
        get => _here ??= Addresses.With(Request.Path + Request.QueryString, NoNotice);
        set => _here = value;
    }

    /// <summary>The page that the posted form stood on, or else the front page.</summary>
    public string Back => Addresses.Local(Posted("back"));

    /// <summary>Says which page of a list is asked for. It is empty for the first.</summary>
    public string PageToken => Query["page"].ToString();

    private HttpRequest Request => accessor.HttpContext!.Request;

    /// <summary>Returns a field of the form that was posted, or an empty text.</summary>
    public string Posted(string field) =>
        Request.HttpContext.Features.Get<IFormFeature>()?.Form?[field].ToString() ?? "";

    /// <summary>Returns the address of the first page of this list, with these changes.</summary>
    public string FirstPage(params (string, string?)[] changes) => Addresses.With(Here, [("page", null), .. changes]);

    /// <summary>Has the rest of this request shown as to somebody who is signed out.</summary>
    public void ForgetMember() => _hasLeft = true;
}
