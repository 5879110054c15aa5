using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.QueryApi.Surfaces.Web.Pages;
using Weir.Shared.Accounts;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>Handles the forms on a card: saving, hiding, muting and blocking, and undoing each.</summary>
internal sealed class ReaderActions(
    PageContext page,
    Caller caller,
    RelationshipService.RelationshipServiceClient edges,
    SignalService.SignalServiceClient signals,
    DirectoryService.DirectoryServiceClient directory,
    ReaderService.ReaderServiceClient crawler,
    ViewerStore viewers,
    SavedLinks savedLinks)
{
    private const int MaxLabelLength = 80;

    /// <summary>The metadata of a block that has ended a follow, which undoing it then brings back.</summary>
    private const string EndedFollow = "ended a follow";

    /// <summary>Does what the form asks, and sends the reader back to where they were, with a notice of it.</summary>
    public async Task<IResult> ActAsync(HttpRequest request)
    {
        var form = request.Form;
        var cancellation = request.HttpContext.RequestAborted;
        var action = ReaderAction.Named(form["action"]) ?? throw PageException.Invalid("There is no such action.");
        var typedTarget = form["target"].ToString();
        var back = page.Back;

        if (form["undo"] == "true")
        {
            await UndoAsync(action.Kind, typedTarget, cancellation);
            return Results.Redirect(back);
        }

        var target = await ResolveTargetAsync(action, typedTarget, cancellation);
        var label = OutsideText.Line(form["label"], MaxLabelLength) ?? OutsideText.Line(typedTarget, MaxLabelLength);
        if (form["ask"] == "true")
        {
            return QuestionPage.Ask(
                $"Block {label}?",
                "You will see nothing that they post, share or are quoted in, and Weir stops counting them among your "
                    + "follows. Nothing changes on Bluesky. You can undo this in Settings.",
                "Block",
                "/act",
                ("action", action.Key),
                ("target", target),
                ("label", label ?? ""));
        }

        await ApplyAsync(action.Kind, target, cancellation);
        return Results.Redirect(Addresses.With(back, ("done", action.Key), ("target", target), ("label", label)));
    }

    /// <summary>Takes the beacon that the page's script sends when a link is opened.</summary>
    public async Task<IResult> RecordViewAsync(HttpRequest request)
    {
        await SignalAsync(SignalKind.View, request.Form["item"].ToString(), request.HttpContext.RequestAborted);
        return Results.NoContent();
    }

    /// <summary>The settings page takes an account as people type it, so a handle is turned into its DID.</summary>
    private async Task<string> ResolveTargetAsync(ReaderAction action, string typed, CancellationToken cancellation)
    {
        if (action.Kind is not (RelationshipKind.Muted or RelationshipKind.Blocked) || AccountName.IsValid(typed))
        {
            return typed;
        }

        // A block can also be of a link or a post. Anything else would be taken for an item's name, and block nobody.
        var isItem = action.Kind == RelationshipKind.Blocked && typed.Contains("://", StringComparison.Ordinal);
        return Actor.Parse(typed) switch
        {
            { } actor => await directory.DidOfAsync(actor, cancellation),
            null when isItem => typed,
            null =>
                throw PageException.Invalid($"{OutsideText.Quote(typed)} is not a handle such as name.bsky.social."),
        };
    }

    private async Task UndoAsync(RelationshipKind kind, string target, CancellationToken cancellation)
    {
        var isBlockOfAccount = kind == RelationshipKind.Blocked && AccountName.IsValid(target);
        var wasFollowing = isBlockOfAccount && await HasEndedFollowAsync(target, cancellation);
        var edge = new DeleteRelationshipRequest { Kind = kind, From = page.Member, To = target };
        await edges.DeleteRelationshipAsync(edge, caller.PassOn(cancellation));
        if (isBlockOfAccount)
        {
            var follow = new RestoreFollowRequest
            {
                Member = page.Member,
                Account = target,
                WasFollowing = wasFollowing,
            };
            await crawler.RestoreFollowAsync(follow, caller.PassOn(cancellation));
        }
    }

    private async Task<bool> HasEndedFollowAsync(string account, CancellationToken cancellation)
    {
        try
        {
            var request = new GetRelationshipRequest
            {
                Kind = RelationshipKind.Blocked,
                From = page.Member,
                To = account,
            };
            return (await edges.GetRelationshipAsync(request, caller.PassOn(cancellation))).Metadata == EndedFollow;
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.NotFound)
        {
            return false;
        }
    }

    private async Task ApplyAsync(RelationshipKind kind, string target, CancellationToken cancellation)
    {
        // The hide signal writes the edge itself, and also lowers the reader's interest in the item's creator.
        if (kind == RelationshipKind.Hidden)
        {
            await SignalAsync(SignalKind.Hide, target, cancellation);
            return;
        }

        var edge = new WriteRelationshipRequest { Kind = kind, From = page.Member, To = target };
        if (kind == RelationshipKind.Blocked
            && (await viewers.OpenAsync(page.Member)).Follows.Contains(AccountId.Of(target)))
        {
            edge.Metadata = EndedFollow;
        }

        await edges.WriteRelationshipAsync(edge, caller.PassOn(cancellation));
        if (kind == RelationshipKind.Saved)
        {
            await savedLinks.KeepAsync([edge], cancellation);
            await SignalAsync(SignalKind.Save, target, cancellation);
        }
    }

    private async Task SignalAsync(SignalKind kind, string item, CancellationToken cancellation)
    {
        var signal = new RecordSignalRequest { Kind = kind, Viewer = page.Member, Item = item };
        await signals.RecordSignalAsync(signal, caller.PassOn(cancellation));
    }
}
