using Microsoft.AspNetCore.Http.HttpResults;
using Weir.QueryApi.Access;
using Weir.QueryApi.Access.Joining;
using Weir.QueryApi.Access.OAuth;
using Weir.QueryApi.Imports.Mutes;
using Weir.QueryApi.Ranking.Viewers;
using Weir.QueryApi.Surfaces.Web.Pages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.SignIn;

/// <summary>The ways into the pages: Bluesky, the private link, and the link that adds a device.</summary>
internal sealed class SignInPages(
    SignInFlow flow,
    OAuthClient client,
    Admissions admissions,
    BlueskySessions sessions,
    Tokens tokens,
    Tickets tickets,
    ProfileDirectory profiles,
    WorkSignal<MuteImporter> importer)
{
    /// <summary>Ties a sign-in to the browser that began it, so that nobody can finish theirs in another's.</summary>
    private const string StateCookie = "weir-sign-in";

    /// <summary>Shows the form that asks for a handle.</summary>
    public static IResult Form(HttpContext http, int status, string? problem = null)
    {
        PageMiddleware.LetFormsLeave(http);
        return new RazorComponentResult<SignInPage>(
            new { Problem = problem, Handle = Field(http, "handle"), Invitation = Field(http, "invitation") })
        {
            StatusCode = status,
        };
    }

    /// <summary>Shows the form to somebody who has an invitation, or whose session with Bluesky has lapsed.</summary>
    public async Task<IResult> JoinAsync(HttpContext http)
    {
        var code = Field(http, "invitation");
        return code == "" || await tickets.FindAsync(code, TicketPurpose.Invitation, http.RequestAborted) is not null
            ? Form(http, StatusCodes.Status200OK)
            : Form(http, StatusCodes.Status410Gone, "That invitation has expired or been used. Ask for a new one.");
    }

    public async Task<IResult> BeginAsync(HttpContext http)
    {
        var typed = Field(http, "handle");
        if (!client.IsAvailable)
        {
            return Form(http, StatusCodes.Status400BadRequest);
        }

        // People leave out what Bluesky's own app lets them leave out.
        if ((Actor.Parse(typed) ?? Actor.Parse($"{typed.Trim()}.bsky.social")) is not { } actor)
        {
            var problem = $"{OutsideText.Quote(typed)} is not a handle. One looks like name.bsky.social.";
            return Form(http, StatusCodes.Status400BadRequest, problem);
        }

        // A cookie of "localhost" would not come back to 127.0.0.1, so the reader starts again there.
        var invitation = Field(http, "invitation");
        if (http.Request.Host.Host == "localhost" && new Uri(client.CallbackOrigin).IsLoopback)
        {
            return Results.Redirect(
                Addresses.With($"{client.CallbackOrigin}/join", ("handle", actor), ("invitation", invitation)));
        }

        try
        {
            var (state, url) = await flow.BeginAsync(actor, invitation, http.RequestAborted);
            http.Response.Cookies.Append(StateCookie, state, StateCookieOptions());
            return Results.Redirect(url);
        }
        catch (OAuthException error)
        {
            return Form(http, StatusCodes.Status400BadRequest, error.Message);
        }
    }

    public async Task<IResult> CompleteAsync(HttpContext http)
    {
        var state = Field(http, "state");
        if (state == "" || state != http.Request.Cookies[StateCookie])
        {
            return Form(
                http, StatusCodes.Status400BadRequest, "That sign-in began in another browser, or too long ago.");
        }

        http.Response.Cookies.Delete(StateCookie, StateCookieOptions());
        if (Field(http, "code") is not { Length: > 0 } code)
        {
            return Form(http, StatusCodes.Status401Unauthorized, "The sign-in was cancelled or refused.");
        }

        try
        {
            var (grant, invitation) = await flow.CompleteAsync(state, Field(http, "iss"), code, http.RequestAborted);
            return await EnterAsync(http, grant, invitation);
        }
        catch (OAuthException error)
        {
            return Form(http, StatusCodes.Status400BadRequest, error.Message);
        }
    }

    /// <summary>Answers the private link, which works until it is replaced.</summary>
    public async Task<IResult> OpenLinkAsync(HttpContext http)
    {
        var secret = Field(http, "token");
        if (await tokens.FindAsync(secret, TokenKind.SignIn, http.RequestAborted) is not { } token)
        {
            var problem = secret == "" ? null : "That private link has been revoked or replaced, or is not complete.";
            return Form(http, StatusCodes.Status401Unauthorized, problem);
        }

        await SignInCookie.SignInAsync(http, token.Member);
        return Results.Redirect("/");
    }

    /// <summary>Asks before using the link up, because chat apps open a link to make a preview of it.</summary>
    public async Task<IResult> OfferDeviceAsync(HttpContext http)
    {
        var code = Field(http, "code");
        if (await tickets.FindAsync(code, TicketPurpose.Device, http.RequestAborted) is not { Member: { } member })
        {
            return SpentDeviceLink(http);
        }

        var name = Words.Handle((await profiles.GetAsync([member], http.RequestAborted))[member]);
        return QuestionPage.Ask(
            "Add this device?",
            $"This browser will be signed in as {name}.",
            "Sign in",
            "/signin/device",
            ("code", code));
    }

    public async Task<IResult> AddDeviceAsync(HttpContext http)
    {
        var ticket = await tickets.UseAsync(Field(http, "code"), TicketPurpose.Device, http.RequestAborted);
        if (ticket?.Member is not { } member)
        {
            return SpentDeviceLink(http);
        }

        await SignInCookie.SignInAsync(http, member);
        return Results.Redirect("/");
    }

    private static IResult SpentDeviceLink(HttpContext http) => Form(
        http, StatusCodes.Status410Gone, "That link has expired or been used. Make another in Settings.");

    private static string Field(HttpContext http, string name) =>
        HttpMethods.IsPost(http.Request.Method)
            ? http.RequestServices.GetRequiredService<PageContext>().Posted(name)
            : http.Request.Query[name].ToString();

    private static CookieOptions StateCookieOptions() =>
        new() { Path = OAuthClient.CallbackPath, MaxAge = SignInFlow.Lifetime, SameSite = SameSiteMode.Lax };

    private async Task<IResult> EnterAsync(HttpContext http, Grant grant, string? invitation)
    {
        var admission = await admissions.AdmitAsync(grant.Did, invitation, http.RequestAborted);
        if (admission != Admission.Admitted)
        {
            await sessions.RevokeAsync(grant, http.RequestAborted);
            var problem = admission == Admission.Full
                ? "This server has as many members as it takes."
                : "That account is not a member here. Ask whoever runs this server for an invitation.";
            return Form(http, StatusCodes.Status403Forbidden, problem);
        }

        await sessions.StartAsync(grant, http.RequestAborted);
        importer.Set();
        await SignInCookie.SignInAsync(http, grant.Did);
        return Results.Redirect("/");
    }
}
