using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Indexing.Links;
using Weir.Shared.Atproto;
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
    SavedLinks savedLinks)
{
    private const int MaxLabelLength = 80;

    /// <summary>Does what the form asks, and sends the reader back to where they were, with a notice of it.</summary>
    public async Task<IResult> ActAsync(HttpRequest request)
    {
        var form = request.Form;
        var cancellation = request.HttpContext.RequestAborted;
        var action = ReaderAction.Named(form["action"]) ?? throw PageException.Invalid("There is no such action.");
        var typedTarget = form["target"].ToString();
        var back = Addresses.Local(form["back"]);

        if (form["undo"] == "true")
        {
            var edge = new DeleteRelationshipRequest { Kind = action.Kind, From = page.Member, To = typedTarget };
            await edges.DeleteRelationshipAsync(edge, caller.PassOn(cancellation));
            return Results.Redirect(back);
        }

        var target = await ResolveTargetAsync(action, typedTarget, cancellation);
        await ApplyAsync(action.Kind, target, cancellation);

        var label = OutsideText.Line(form["label"], MaxLabelLength) ?? OutsideText.Line(typedTarget, MaxLabelLength);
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
        var takesAccount = action.Kind is RelationshipKind.Muted or RelationshipKind.Blocked;
        return takesAccount && Actor.Parse(typed) is { } actor && Syntax.IsHandle(actor)
            ? await directory.DidOfAsync(actor, cancellation)
            : typed;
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
