using Microsoft.AspNetCore.Http.HttpResults;
using Weir.QueryApi.Surfaces.Notifications;
using Weir.QueryApi.Surfaces.Web.Pages;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>
/// Answers the links in a mail. They need no sign-in, since their codes prove enough. Mail scanners open every link,
/// so a GET only asks, and a POST acts.
/// </summary>
internal sealed class MailPages(Destinations destinations)
{
    private static PageException BadLink => new(
        StatusCodes.Status410Gone, "That link does not work", "It is too old, or not complete. Use Weir's settings.");

    public static IResult AskToConfirm(HttpRequest request) => QuestionPage.Ask(
        "Confirm your address?", "Weir can then send you its mail.", "Confirm", request.Path + request.QueryString);

    public static IResult AskToUnsubscribe(HttpRequest request) => QuestionPage.Ask(
        "Stop this mail?",
        "You can turn it on again in Weir's settings.",
        "Unsubscribe",
        request.Path + request.QueryString);

    public async Task<IResult> ConfirmAsync(HttpRequest request) =>
        await destinations.ConfirmAsync(request.Query["code"], request.HttpContext.RequestAborted)
            ? Done("Your address is confirmed", "Choose what it gets, and at what hour, in Weir's settings.")
            : throw BadLink;

    public async Task<IResult> UnsubscribeAsync(HttpRequest request) =>
        await destinations.UnsubscribeAsync(request.Query["code"], request.HttpContext.RequestAborted)
            ? Done("You are unsubscribed", "Weir will send no more mail of this kind to your address.")
            : throw BadLink;

    private static RazorComponentResult<ProblemPage> Done(string title, string advice) =>
        new(new { Title = title, Advice = advice });
}
