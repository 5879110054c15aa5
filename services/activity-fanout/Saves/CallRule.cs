using Grpc.Core;
using Weir.ActivityFanout.Activities;
using Weir.Contracts.Messages;
using Weir.Shared.Accounts;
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
    /// <param name="prefix">The path of the call within a batch, such as <c>requests[3].</c></param>
    public static Addition AdditionOf(AddActivityRequest call, string? member, DateTimeOffset now, string prefix = "")
    {
        var actor = Fields.Did(call.Actor, $"{prefix}actor");
        var link = LinkOf(call, prefix);
        var item = Fields.Name(string.IsNullOrWhiteSpace(call.Item) ? call.Url : call.Item, $"{prefix}item");
        var requestId = Fields.Text(call.RequestId.Trim(), $"{prefix}request_id", MaxRequestIdBytes);
        var source = string.IsNullOrWhiteSpace(call.Source) ? Sources.Api : SourceOf(call.Source, prefix);
        var text = Fields.Text(call.Text, $"{prefix}text", Content.MaxTextLength);
        var urlType = Fields.Known(call.UrlType, $"{prefix}url_type");
        var collections = call.Collections
            .Select(name => Fields.Name(name, $"{prefix}collections"))
            .Distinct()
            .ToArray();
        CheckCollectionCount(collections, prefix);
        if (member is not null)
        {
            CheckMember(member, actor, source);
        }

        // The actor is part of the id, so that nobody can use up another account's request ids.
        var key = AccountName.Qualify(actor, requestId.Length > 0 ? requestId : $"{Guid.NewGuid()}");
        var id = ActivityId.Of($"call {key}");
        return Content.Of(source, text, link, urlType).CopyTo(new Addition
        {
            Id = id,
            ActorId = AccountId.Of(actor),
            ItemId = ItemId.Of(LinkIdentity.ItemName(item)),
            CreatedAt = Fields.Time(call.CreatedAt, now, $"{prefix}created_at"),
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
    public static string SourceOf(string typed, string prefix = "") =>
        Fields.Text(typed.Trim().ToLowerInvariant(), $"{prefix}source", MaxSourceBytes);

    public static void CheckCollectionCount(string[] collections, string prefix = "")
    {
        if (collections.Length > MaxCollections)
        {
            throw RpcErrors.Invalid($"{prefix}collections", $"An activity can be in {MaxCollections} at most.");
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

    private static PostLink? LinkOf(AddActivityRequest call, string prefix)
    {
        if (string.IsNullOrWhiteSpace(call.Url))
        {
            return null;
        }

        if (LinkIdentity.Of(call.Url) is null)
        {
            throw RpcErrors.Invalid(
                $"{prefix}url",
                $"{OutsideText.Quote(call.Url)} is not an http:// or https:// URL "
                + $"of up to {LinkIdentity.MaxUrlLength} characters.");
        }

        return Card.Of(call.Card).ToPostLink(call.Url);
    }
}
