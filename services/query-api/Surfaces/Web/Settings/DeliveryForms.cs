using Weir.QueryApi.Imports.Sources;
using Weir.QueryApi.Surfaces.Atom;
using Weir.QueryApi.Surfaces.Notifications;

namespace Weir.QueryApi.Surfaces.Web.Settings;

/// <summary>
/// Acts on the settings' forms for what a member reads and is sent: sources, digest, alerts and mail.
/// </summary>
internal sealed class DeliveryForms(
    PageContext page, FeedSettings feeds, SourceFinder finder, Subscriptions subscriptions, Destinations destinations)
{
    /// <summary>Returns null for a form that is not one of these.</summary>
    public async Task<IResult?> TryChangeAsync(HttpRequest request, string change)
    {
        var member = page.Member;
        var cancellation = request.HttpContext.RequestAborted;
        switch (change)
        {
            case "add-source":
                var found = await finder.FindAsync(page.Posted("url"), cancellation);
                var source = await subscriptions.AddAsync(member, found, cancellation);
                return Results.Redirect($"/?source={source.Id}#main");
            case "remove-source":
                await subscriptions.RemoveAsync(member, SourceId.Parse(page.Posted("id")), cancellation);
                break;
            case "digest":
                await feeds.SetDigestAsync(member, Number("hour"), page.Posted("zone"), cancellation);
                break;
            case "add-alert":
                await feeds.AddRuleAsync(
                    member, Number("min"), page.Posted("domain"), page.Posted("words"), cancellation);
                break;
            case "remove-alert":
                await feeds.RemoveRuleAsync(member, Number("id"), cancellation);
                break;
            case "mail-address":
                await destinations.SetMailAsync(member, page.Posted("address"), cancellation);
                break;
            case "mail-choices":
                await destinations.ChooseMailAsync(
                    member, digests: page.Posted("digest") != "", alerts: page.Posted("alerts") != "", cancellation);
                break;
            case "add-webhook":
                await destinations.AddWebhookAsync(member, page.Posted("kind"), page.Posted("url"), cancellation);
                break;
            case "remove-destination" when Guid.TryParse(page.Posted("id"), out var id):
                await destinations.RemoveAsync(member, id, cancellation);
                break;
            default:
                return null;
        }

        return SettingsPages.Done;
    }

    private int Number(string field) => int.TryParse(page.Posted(field), out var number)
        ? number
        : throw PageException.Invalid($"“{page.Posted(field)}” is not a whole number.");
}
