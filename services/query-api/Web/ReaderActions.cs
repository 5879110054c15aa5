using Weir.Internal.V1;
using Weir.QueryApi.Graph;
using Weir.Shared.Atproto;
using Weir.V1;

namespace Weir.QueryApi.Web;

/// <summary>Save, hide, mute and block, and their undoing.</summary>
internal sealed class ReaderActions(
    Session session,
    RelationshipService.RelationshipServiceClient edges,
    SignalService.SignalServiceClient signals,
    DirectoryService.DirectoryServiceClient directory,
    SavedLinks savedLinks)
{
    public async Task<IResult> DoAsync(HttpRequest request)
    {
        var (form, cancellation) = (request.Form, request.HttpContext.RequestAborted);
        var action = ReaderAction.Named(form["action"]) ?? throw PageException.Invalid("There is no such action.");
        var (target, back) = (form["target"].ToString(), Addresses.Local(form["back"]));
        if (form["undo"] == "true")
        {
            await edges.DeleteRelationshipAsync(
                new() { Kind = action.Kind, From = session.Member, To = target }, cancellationToken: cancellation);
            return Results.Redirect(back);
        }

        // The settings page takes an account as people type it.
        if (action.Kind is RelationshipKind.Muted or RelationshipKind.Blocked && Actor.Parse(target) is { } actor && Syntax.IsHandle(actor))
        {
            target = (await directory.ResolveActorAsync(new() { Actor = actor }, cancellationToken: cancellation)).Did;
        }

        if (action.Kind != RelationshipKind.Hidden)
        {
            var write = new WriteRelationshipRequest { Kind = action.Kind, From = session.Member, To = target };
            await edges.WriteRelationshipAsync(write, cancellationToken: cancellation);
            await savedLinks.KeepAsync([write], cancellation);
        }

        if (action.Kind is RelationshipKind.Hidden or RelationshipKind.Saved)
        {
            await SignalAsync(action.Kind == RelationshipKind.Hidden ? SignalKind.Hide : SignalKind.Save, target, cancellation);
        }

        var label = form["label"].ToString() is { Length: > 0 } given ? given : form["target"].ToString();
        return Results.Redirect(
            Addresses.With(back, ("done", action.Key), ("target", target), ("label", Shared.Text.OutsideText.Line(label, 80))));
    }

    public async Task<IResult> ViewAsync(HttpRequest request)
    {
        await SignalAsync(SignalKind.View, request.Form["item"].ToString(), request.HttpContext.RequestAborted);
        return Results.NoContent();
    }

    private Task<RecordSignalsResponse> SignalAsync(SignalKind kind, string item, CancellationToken cancellation) =>
        signals.RecordSignalAsync(
            new() { Kind = kind, Viewer = session.Member, Item = item }, cancellationToken: cancellation).ResponseAsync;
}
