using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Access;
using Weir.QueryApi.Access.Browsers;
using Weir.QueryApi.Access.Joining;
using Weir.QueryApi.Members;
using Weir.QueryApi.Surfaces.Web.Pages;
using Weir.QueryApi.Surfaces.Web.SignIn;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.Settings;

/// <summary>Acts on the settings' forms for a member's access: addresses, browsers, invitations and leaving.</summary>
internal sealed class AccountForms(
    PageContext page,
    Tokens tokens,
    Tickets tickets,
    BrowserSessions browsers,
    Invitations invitations,
    MemberRemoval removal,
    SealedCookies cookies,
    PublicUrls urls,
    IOptions<JoinOptions> join)
{
    /// <summary>Returns null for a form that is not one of these.</summary>
    public async Task<IResult?> TryChangeAsync(HttpRequest request, string change)
    {
        var member = page.Member;
        var http = request.HttpContext;
        var cancellation = http.RequestAborted;
        switch (change)
        {
            case "new-feeds":
                return Show(NewSecretKind.Feeds, await tokens.RotateAsync(member, TokenKind.Feed, cancellation));
            case "new-sign-in":
                var token = await tokens.RotateAsync(member, TokenKind.SignIn, cancellation);
                await SignInCookie.SignInAsync(http, member);
                return Show(NewSecretKind.PrivateLink, urls.SignIn(token));
            case "add-device":
                var code = await tickets.IssueAsync(TicketPurpose.Device, member, NewSecret.Lifetime, cancellation);
                return Show(NewSecretKind.Device, urls.Device(code));
            case "invite" when join.Value.Policy != JoinPolicy.Members:
                var invitation = await invitations.CreateAsync(member, uses: 1, Invitations.DefaultDays, cancellation);
                return Show(NewSecretKind.Invitation, invitation.Url);
            case "revoke-feeds":
                await tokens.RevokeAsync(member, TokenKind.Feed, cancellation);
                return SettingsPages.Done;
            case "revoke-api":
                await tokens.RevokeAsync(member, TokenKind.Api, cancellation);
                return SettingsPages.Done;
            case "end-session" when Guid.TryParse(page.Posted("id"), out var id):
                await browsers.EndAsync(member, id, cancellation);
                return SettingsPages.Done;
            case "sign-out":
                await SignInCookie.SignOutAsync(http);
                return Results.Redirect("/#main");
            case "leave":
                return await LeaveAsync(http);
            default:
                return null;
        }
    }

    private IResult Show(NewSecretKind kind, string value)
    {
        cookies.Write(NewSecret.Cookie, new NewSecret(page.Member, kind, value), "/settings", NewSecret.Lifetime);
        return Results.Redirect("/settings?shown=true");
    }

    private async Task<IResult> LeaveAsync(HttpContext http)
    {
        if (page.Posted("sure") != "true")
        {
            return QuestionPage.Ask(
                "Leave this server?",
                "Weir deletes your saved links, mutes, sources, alerts and addresses, and signs out all your browsers. "
                    + "This cannot be undone. Your Bluesky account does not change.",
                "Delete my data and leave",
                "/settings/leave",
                ("sure", "true"));
        }

        await removal.RemoveAsync(page.Member, http.RequestAborted);
        await SignInCookie.SignOutAsync(http);
        page.ForgetMember();
        return new RazorComponentResult<ProblemPage>(
            new { Title = "You have left", Advice = "Weir is deleting what it held about you." });
    }
}
