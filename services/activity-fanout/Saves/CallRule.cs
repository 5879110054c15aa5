using Weir.ActivityFanout.Activities;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.ActivityFanout.Saves;

/// <summary>Checks an AddActivity call, and makes its addition.</summary>
internal static class CallRule
{
    public const int MaxCollections = 500;

    private const int MaxSourceBytes = 64;
    private const int MaxRequestIdBytes = 256;

    public static Addition AdditionOf(AddActivityRequest call, DateTimeOffset now)
    {
        var actor = Fields.Did(call.Actor, "actor");
        var link = LinkOf(call);
        var item = Fields.Name(string.IsNullOrWhiteSpace(call.Item) ? call.Url : call.Item, "item");
        var requestId = Fields.Text(call.RequestId.Trim(), "request_id", MaxRequestIdBytes);
        var source = SourceOf(call.Source) is { Length: > 0 } named ? named : "api";
        var text = Fields.Text(call.Text, "text", Content.MaxTextLength);
        return Content.Of(source, text, link, Fields.Known(call.UrlType, "url_type")).CopyTo(new Addition
        {
            Id = NameId.Of($"call {actor} {(requestId.Length > 0 ? requestId : Guid.NewGuid())}"),
            ActorId = NameId.Of(actor),
            ItemId = NameId.Of(LinkIdentity.ItemName(item)),
            CreatedAt = Fields.Time(call.CreatedAt, now, "created_at"),
            StoredAt = now.AsStored(),
            Kind = AdditionKind.Call,
            Actor = actor,
            Item = item,
            Collections = WithinLimit([.. call.Collections.Select(name => Fields.Name(name, "collections")).Distinct()]),
        });
    }

    public static string SourceOf(string typed) => Fields.Text(typed.Trim().ToLowerInvariant(), "source", MaxSourceBytes);

    public static string[] WithinLimit(string[] collections) => collections.Length <= MaxCollections
        ? collections
        : throw RpcErrors.Invalid("collections", $"An activity can be in {MaxCollections} at most.");

    private static PostLink? LinkOf(AddActivityRequest call) =>
        string.IsNullOrWhiteSpace(call.Url) ? null
        : LinkIdentity.Of(call.Url) is not null ? new PostLink(call.Url, call.Card?.Title, call.Card?.Description, call.Card?.ImageUrl)
        : throw RpcErrors.Invalid(
            "url", $"{OutsideText.Quote(call.Url)} is not an http:// or https:// URL of up to {LinkIdentity.MaxUrlLength} characters.");
}
