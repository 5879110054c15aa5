using Microsoft.AspNetCore.Http.HttpResults;
using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.QueryApi.Surfaces.Atom;
using Weir.QueryApi.Surfaces.Web.Pages;
using Weir.Shared.Atproto;
using Weir.Shared.Rpc;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>Shows the settings page, and handles its forms for feeds, alerts and access.</summary>
internal sealed class SettingsPages(
    PageContext page,
    Tokens tokens,
    PublicUrls urls,
    FeedSettings feeds,
    LinkCards cards,
    Audiences audiences,
    ProfileDirectory profiles,
    RelationshipService.RelationshipServiceClient edges)
{
    public Task<IResult> ShowAsync(HttpRequest request) => ShowAsync(request, secrets: []);

    /// <param name="change">The last part of the form's address.</param>
    public async Task<IResult> ChangeAsync(HttpRequest request, string change)
    {
        var form = request.Form;
        var member = page.Member;
        var cancellation = request.HttpContext.RequestAborted;

        // A change that makes a secret is answered with the page itself, whose links must not lead to this address.
        page.Here = "/settings";

        switch (change)
        {
            case "digest":
                await feeds.SetDigestAsync(member, NumberIn(form, "hour"), form["zone"].ToString(), cancellation);
                break;
            case "add-alert":
                await feeds.AddRuleAsync(
                    member, NumberIn(form, "min"), form["domain"].ToString(), form["words"].ToString(), cancellation);
                break;
            case "remove-alert":
                await feeds.RemoveRuleAsync(member, NumberIn(form, "id"), cancellation);
                break;
            case "new-feeds":
                var feedToken = await tokens.RotateAsync(member, TokenKind.Feed, cancellation);
                return await ShowAsync(
                    request, [.. AtomFeed.All.Select(feed => (feed.Title, urls.Feed(feed.Name, feedToken)))]);
            case "new-sign-in":
                var signInToken = await tokens.RotateAsync(member, TokenKind.SignIn, cancellation);
                await SignInCookie.SignInAsync(request.HttpContext, member, signInToken);
                return await ShowAsync(request, [("Sign-in link", urls.SignIn(signInToken))]);
            case "revoke-feeds":
                await tokens.RevokeAsync(member, TokenKind.Feed, cancellation);
                break;
            case "revoke-api":
                await tokens.RevokeAsync(member, TokenKind.Api, cancellation);
                break;
            case "sign-out":
                await SignInCookie.SignOutAsync(request.HttpContext);
                break;
            default:
                throw PageException.Invalid("There is no such setting.");
        }

        return Results.Redirect("/settings?changed=true");
    }

    private static int NumberIn(IFormCollection form, string field) => int.TryParse(form[field], out var number)
        ? number
        : throw PageException.Invalid($"“{form[field]}” is not a whole number.");

    /// <param name="secrets">Addresses that were just made, and are shown this once.</param>
    private async Task<IResult> ShowAsync(HttpRequest request, (string Name, string Url)[] secrets)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var audience = await audiences.OpenAsync(page.Reader, Surface.Graph, cancellation);

        List<ExclusionList> lists = [];
        foreach (var action in ReaderAction.All.Where(action => action.Kind != RelationshipKind.Saved))
        {
            lists.Add(await ListAsync(action, request.Query[action.Key].ToString(), audience, cancellation));
        }

        return new RazorComponentResult<SettingsPage>(new
        {
            Lists = lists,
            Secrets = secrets,
            Digest = await feeds.DigestAsync(page.Member, cancellation),
            Rules = await feeds.RulesAsync(page.Member, cancellation),
            IsChanged = request.Query.ContainsKey("changed"),
        });
    }

    private async Task<ExclusionList> ListAsync(
        ReaderAction action, string pageToken, Audience audience, CancellationToken cancellation)
    {
        var request = new ListRelationshipsRequest
        {
            Kind = action.Kind,
            From = page.Member,
            PageSize = Paging.MaxSize,
            PageToken = pageToken,
        };
        var response = await edges.ListRelationshipsAsync(request, cancellationToken: cancellation);
        var targets = response.Relationships.OrderByDescending(edge => edge.UpdatedAt).Select(edge => edge.To).ToList();

        var accounts = await profiles.GetAsync(targets.Where(Syntax.IsDid), cancellation);
        var links = await cards.FindAsync(targets, audience, cancellation);
        return new ExclusionList(
            action, targets.ConvertAll(target => (target, LabelOf(target))), response.NextPageToken);

        string LabelOf(string target) => accounts.TryGetValue(target, out var account)
            ? Words.Handle(account)
            : links.GetValueOrDefault(target)?.Card.Title ?? target;
    }
}
