using Weir.QueryApi.Access;
using Weir.QueryApi.Atom;
using Weir.QueryApi.Links;
using Weir.QueryApi.Viewers;
using Weir.QueryApi.Web.Pages;
using Weir.Shared.Atproto;
using Weir.V1;

namespace Weir.QueryApi.Web;

/// <summary>One kind of exclusion, as the settings list it.</summary>
public sealed record ExclusionList(ReaderAction Action, IReadOnlyList<(string Target, string Label)> Entries, string NextPageToken);

internal sealed class SettingsPages(
    Session session,
    Html html,
    Tokens tokens,
    PublicUrls urls,
    FeedSettings feeds,
    LinkCards cards,
    ViewerStore viewers,
    ProfileDirectory profiles,
    RelationshipService.RelationshipServiceClient edges)
{
    public Task<IResult> ShowAsync(HttpRequest request) => ShowAsync(request, secrets: []);

    public async Task<IResult> ChangeAsync(HttpRequest request, string change)
    {
        var (form, member, cancellation) = (request.Form, session.Member, request.HttpContext.RequestAborted);

        // A change that makes a secret is answered with the page itself, from an address that only takes a form.
        session.Here = "/settings";
        switch (change)
        {
            case "digest":
                await feeds.SetDigestAsync(member, Number("hour"), $"{form["zone"]}", cancellation);
                break;
            case "add-alert":
                await feeds.AddRuleAsync(member, Number("min"), $"{form["domain"]}", $"{form["words"]}", cancellation);
                break;
            case "remove-alert":
                await feeds.RemoveRuleAsync(member, Number("id"), cancellation);
                break;
            case "new-feeds":
                var token = await tokens.RotateAsync(member, TokenKind.Feed, cancellation);
                return await ShowAsync(request, [.. AtomFeeds.Names.Select(feed => (feed.Title, urls.Feed(feed.Name, token)))]);
            case "new-sign-in":
                var secret = await tokens.RotateAsync(member, TokenKind.SignIn, cancellation);
                await session.SignInAsync(request.HttpContext, secret);
                return await ShowAsync(request, [("Sign-in link", urls.SignIn(secret))]);
            case "revoke-feeds" or "revoke-api":
                await tokens.RevokeAsync(member, change == "revoke-api" ? TokenKind.Api : TokenKind.Feed, cancellation);
                break;
            case "sign-out":
                Session.SignOut(request.HttpContext);
                break;
            default:
                throw PageException.Invalid("There is no such setting.");
        }

        return Results.Redirect("/settings?changed=true");

        int Number(string field) =>
            int.TryParse(form[field], out var number) ? number : throw PageException.Invalid($"“{form[field]}” is not a whole number.");
    }

    private async Task<IResult> ShowAsync(HttpRequest request, (string Name, string Url)[] secrets)
    {
        var cancellation = request.HttpContext.RequestAborted;
        List<ExclusionList> lists = [];
        foreach (var action in ReaderAction.All.Where(action => action.Kind != RelationshipKind.Saved))
        {
            lists.Add(await ListAsync(action, $"{request.Query[action.Key]}", cancellation));
        }

        return await html.PageAsync<SettingsPage>(new
        {
            Lists = lists,
            Secrets = secrets,
            Digest = await feeds.DigestAsync(session.Member, cancellation),
            Rules = await feeds.RulesAsync(session.Member, cancellation),
            IsChanged = request.Query.ContainsKey("changed"),
        });
    }

    private async Task<ExclusionList> ListAsync(ReaderAction action, string pageToken, CancellationToken cancellation)
    {
        var page = await edges.ListRelationshipsAsync(
            new() { Kind = action.Kind, From = session.Member, PageSize = 100, PageToken = pageToken }, cancellationToken: cancellation);
        var targets = page.Relationships.OrderByDescending(edge => edge.UpdatedAt).Column(edge => edge.To);
        var accounts = await profiles.GetAsync(targets.Where(Syntax.IsDid), cancellation);
        var links = await cards.FindAsync(targets, await viewers.OpenAsync(session.Member), cancellation);
        return new(
            action,
            targets.Column(target => (target, accounts.TryGetValue(target, out var account)
                ? Words.Handle(account)
                : links.GetValueOrDefault(target)?.Title ?? target)),
            page.NextPageToken);
    }
}
