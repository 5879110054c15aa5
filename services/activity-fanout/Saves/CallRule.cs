using Grpc.Core;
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
    private const int MaxCollections = 500;
    private const int MaxSourceBytes = 64;
    private const int MaxRequestIdBytes = 256;

    /// <summary>About what the rows and index entries of a call take, besides the fields of its request.</summary>
    private const int OverheadBytes = 500;

    /// <param name="member">The DID of the member whose token made the call, or null for the admin key.</param>
    public static Addition AdditionOf(AddActivityRequest call, string? member, DateTimeOffset now)
    {
        var actor = Fields.Did(call.Actor, "actor");
        var link = LinkOf(call);
        var item = Fields.Name(string.IsNullOrWhiteSpace(call.Item) ? call.Url : call.Item, "item");
        var requestId = Fields.Text(call.RequestId.Trim(), "request_id", MaxRequestIdBytes);
        var source = string.IsNullOrWhiteSpace(call.Source) ? Sources.Api : SourceOf(call.Source);
        var text = Fields.Text(call.Text, "text", Content.MaxTextLength);
        var urlType = Fields.Known(call.UrlType, "url_type");
        var collections = call.Collections.Select(name => Fields.Name(name, "collections")).Distinct().ToArray();
        CheckCollectionCount(collections);
        if (member is not null)
        {
            CheckMember(member, actor, source);
        }

        // The actor is part of the id, so that nobody can use up another account's request ids.
        var id = ActivityId.Of($"call {actor} {(requestId.Length > 0 ? requestId : Guid.NewGuid())}");
        return Content.Of(source, text, link, urlType).CopyTo(new Addition
        {
            Id = id,
            ActorId = AccountId.Of(actor),
            ItemId = ItemId.Of(LinkIdentity.ItemName(item)),
            CreatedAt = Fields.Time(call.CreatedAt, now, "created_at"),
            StoredAt = now.AsStored(),
            Kind = AdditionKind.Call,
            Actor = actor,
            Item = item,
            Collections = collections,
            IsFromMember = member is not null,
            MemberBytes = member is null ? null : call.CalculateSize() + OverheadBytes,
        });
    }

    /// <summary>Returns a source's name as it is stored and compared.</summary>
    public static string SourceOf(string typed) =>
        Fields.Text(typed.Trim().ToLowerInvariant(), "source", MaxSourceBytes);

    public static void CheckCollectionCount(string[] collections)
    {
        if (collections.Length > MaxCollections)
        {
            throw RpcErrors.Invalid("collections", $"An activity can be in {MaxCollections} at most.");
        }
    }

    private static void CheckMember(string member, string actor, string source)
    {
        if (actor != member)
        {
            throw RpcErrors.Of(StatusCode.PermissionDenied, "A member's token can add only that member's activities.");
        }

        // Readers filter by these sources to get only public records, which moderators can label.
        if (Sources.IsNetwork(source))
        {
            throw RpcErrors.Of(StatusCode.PermissionDenied, $"A member's token cannot name {source} as the source.");
        }
    }

    private static PostLink? LinkOf(AddActivityRequest call)
    {
        if (string.IsNullOrWhiteSpace(call.Url))
        {
            return null;
        }

        if (LinkIdentity.Of(call.Url) is null)
        {
            throw RpcErrors.Invalid(
                "url",
                $"{OutsideText.Quote(call.Url)} is not an http:// or https:// URL "
                + $"of up to {LinkIdentity.MaxUrlLength} characters.");
        }

        return Card.Of(call.Card).ToPostLink(call.Url);
    }
}
