using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Weir.QueryApi.Members;

namespace Weir.QueryApi.Surfaces.Web.Settings;

/// <summary>Shows the settings page, and hands its forms to whoever acts on them.</summary>
internal sealed class SettingsPages(
    PageContext page,
    SettingsData data,
    DeliveryForms delivery,
    AccountForms account,
    ReaderActions actions,
    MemberExport export)
{
    /// <summary>Where a form leads that has nothing to show but its success.</summary>
    public static IResult Done => Results.Redirect("/settings?changed=true");

    public async Task<IResult> ShowAsync(HttpRequest request, int status = StatusCodes.Status200OK)
    {
        await data.LoadAsync(request.HttpContext.RequestAborted);
        return new RazorComponentResult<SettingsPage> { StatusCode = status };
    }

    /// <summary>Acts on a form. A mistake brings the page back, with the reason beside what was typed.</summary>
    /// <param name="change">The last part of the form's address.</param>
    public async Task<IResult> ChangeAsync(HttpRequest request, string change)
    {
        // The answer may be a page, whose links must not lead to this address.
        page.Here = "/settings";
        try
        {
            if (ReaderAction.Named(change) is not null)
            {
                return await actions.ActAsync(request);
            }

            return await delivery.TryChangeAsync(request, change)
                ?? await account.TryChangeAsync(request, change)
                ?? throw PageException.NotFound;
        }
        catch (Exception error) when (PageException.From(error) is { Reason: { } reason } refusal)
        {
            data.Refusal = (change, reason);
            return await ShowAsync(request, refusal.Status);
        }
    }

    public async Task<IResult> ExportAsync(HttpRequest request)
    {
        var gathered = await export.GatherAsync(page.Member, request.HttpContext.RequestAborted);
        request.HttpContext.Response.Headers.ContentDisposition = "attachment; filename=weir-export.json";
        return Results.Text(
            gathered.ToJsonString(new JsonSerializerOptions { WriteIndented = true }), "application/json");
    }
}
