using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Access;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.Operator;

/// <summary>
/// The operator's page, with members, ingest and queues. It opens with the admin key, and only reads.
/// </summary>
internal sealed class OperatorPages(
    PageContext page,
    StatusReport status,
    MemberService.MemberServiceClient members,
    SealedCookies cookies,
    IOptions<AuthOptions> auth)
{
    private const string Cookie = "weir-operator";
    private const string Path = "/operator";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    private string AdminKey => auth.Value.AdminKey.Trim();

    /// <summary>What the cookie holds. A new admin key therefore closes the page in every browser.</summary>
    private string KeyHash => Convert.ToHexString(Secrets.HashOf(AdminKey));

    public async Task<IResult> ShowAsync(HttpRequest request)
    {
        if (cookies.Read<string>(Cookie) != KeyHash)
        {
            return AskForKey(wasWrong: false);
        }

        var cancellation = request.HttpContext.RequestAborted;
        var report = await status.GatherAsync(cancellation);
        var listing = new ListMembersRequest { PageSize = Paging.MaxSize, PageToken = page.PageToken };
        var listed = report.Crawler is null
            ? new ListMembersResponse()
            : await members.ListMembersAsync(listing, cancellationToken: cancellation);
        return new RazorComponentResult<OperatorPage>(new { Status = report, Members = listed });
    }

    public IResult Unlock(HttpRequest request)
    {
        if (!InternalRpc.SecretsMatch(request.Form["key"].ToString().Trim(), AdminKey))
        {
            return AskForKey(wasWrong: true);
        }

        cookies.Write(Cookie, KeyHash, Path, Lifetime);
        return Results.Redirect(Path);
    }

    private static RazorComponentResult<OperatorKeyPage> AskForKey(bool wasWrong) =>
        new(new { WasWrong = wasWrong }) { StatusCode = StatusCodes.Status401Unauthorized };
}
