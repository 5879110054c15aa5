using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Mvc;
using Weir.QueryApi.Access;
using Weir.QueryApi.Access.OAuth;
using Weir.QueryApi.Surfaces.Web.Operator;
using Weir.QueryApi.Surfaces.Web.Reading;
using Weir.QueryApi.Surfaces.Web.Settings;
using Weir.QueryApi.Surfaces.Web.SignIn;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>The routes of the pages, grouped by what a request must bring.</summary>
internal static class WebRoutes
{
    private const int MaxFormBytes = 64 << 10;

    public static void MapPages(this WebApplication app)
    {
        var pages = app.MapGroup("").WithMetadata(PageMiddleware.Marker, new RequestSizeLimitAttribute(MaxFormBytes));
        MapSignedOut(pages.MapGroup("").AddEndpointFilter(LimitByAddressAsync));
        MapSignedIn(pages.MapGroup("").RequireAuthorization());

        app.MapGet(OAuthClient.MetadataPath, async (OAuthClient client, CancellationToken cancellation) =>
            await client.DescribeAsync(cancellation) is { } metadata ? Results.Json(metadata) : Results.NotFound())
            .LimitByAddress();
    }

    private static void MapSignedOut(RouteGroupBuilder open)
    {
        open.MapGet("/signin", (SignInPages pages, HttpContext http) => pages.OpenLinkAsync(http));
        open.MapGet("/join", (SignInPages pages, HttpContext http) => pages.JoinAsync(http));
        open.MapGet(OAuthClient.CallbackPath, (SignInPages pages, HttpContext http) => pages.CompleteAsync(http));
        open.MapGet("/signin/device", (SignInPages pages, HttpContext http) => pages.OfferDeviceAsync(http));
        open.MapGet("/operator", (OperatorPages pages, HttpRequest request) => pages.ShowAsync(request));

        // A mail program posts to these without having loaded a form. The code in the address is the proof.
        open.MapGet("/mail/confirm", MailPages.AskToConfirm);
        open.MapPost("/mail/confirm", (MailPages pages, HttpRequest request) => pages.ConfirmAsync(request));
        open.MapGet("/mail/unsubscribe", MailPages.AskToUnsubscribe);
        open.MapPost("/mail/unsubscribe", (MailPages pages, HttpRequest request) => pages.UnsubscribeAsync(request));

        var forms = FormsOf(open);
        forms.MapPost("/signin", (SignInPages pages, HttpContext http) => pages.BeginAsync(http));
        forms.MapPost("/signin/device", (SignInPages pages, HttpContext http) => pages.AddDeviceAsync(http));
        forms.MapPost("/operator", (OperatorPages pages, HttpRequest request) => pages.Unlock(request));
    }

    private static void MapSignedIn(RouteGroupBuilder signedIn)
    {
        signedIn.MapGet("/", (LinkPages pages, HttpRequest request) => pages.TopLinksAsync(request));
        signedIn.MapGet("/latest", (LinkPages pages, HttpRequest request) => pages.LatestAsync(request));
        signedIn.MapGet("/link", (LinkPages pages, HttpRequest request) => pages.LinkAsync(request));
        signedIn.MapGet("/following", (ReadingPages pages, HttpRequest request) => pages.FollowingAsync(request));
        signedIn.MapGet("/for-you", (ReadingPages pages, HttpRequest request) => pages.ForYouAsync(request));
        signedIn.MapGet("/saved", (ReadingPages pages, HttpRequest request) => pages.SavedAsync(request));
        signedIn.MapGet("/settings", (SettingsPages pages, HttpRequest request) => pages.ShowAsync(request));
        signedIn.MapGet("/export", (SettingsPages pages, HttpRequest request) => pages.ExportAsync(request));

        var forms = FormsOf(signedIn);
        forms.MapPost("/act", (ReaderActions actions, HttpRequest request) => actions.ActAsync(request));
        forms.MapPost("/viewed", (ReaderActions actions, HttpRequest request) => actions.RecordViewAsync(request));
        forms.MapPost(
            "/settings/{change}",
            (SettingsPages pages, HttpRequest request, string change) => pages.ChangeAsync(request, change));
    }

    private static RouteGroupBuilder FormsOf(RouteGroupBuilder group) =>
        group.MapGroup("").WithMetadata(new RequireAntiforgeryTokenAttribute()).AddEndpointFilter(RefuseForgeryAsync);

    /// <summary>A browser that is signed in has been counted against its member already.</summary>
    private static ValueTask<object?> LimitByAddressAsync(
        EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var http = context.HttpContext;
        var isAllowed = http.User.Identity?.IsAuthenticated == true
            || http.RequestServices.GetRequiredService<RateLimits>().TryTakeAnonymous(http);
        return isAllowed ? next(context) : throw PageException.TooManyRequests;
    }

    /// <summary>The anti-forgery middleware only records its verdict. This turns a bad one into a page.</summary>
    private static ValueTask<object?> RefuseForgeryAsync(
        EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var verdict = context.HttpContext.Features.Get<IAntiforgeryValidationFeature>();
        if (verdict is { IsValid: true })
        {
            return next(context);
        }

        var couldNotBeRead = verdict?.Error?.InnerException is BadHttpRequestException or InvalidDataException;
        throw couldNotBeRead ? PageException.Invalid("The form is too large.") : PageException.StaleForm;
    }
}
