using Npgsql;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Saves;
using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>A checked request for one feed.</summary>
/// <param name="SubjectId">The viewer of a following feed, or the target of an actor's or a collection's.</param>
internal sealed record Selection(FeedKind Kind, long SubjectId, UrlType UrlType, string Source, bool Replies, bool Adult, long[] Excluded)
{
    /// <summary>What a page token is bound to. A block between two pages does not spoil it.</summary>
    public string Name => $"feed {Kind} {SubjectId} {UrlType} {Replies} {Adult} {Source}";

    public static Selection Of(FeedQuery query, IEnumerable<long> excluded) => new(
        query.Kind,
        query.Kind switch
        {
            FeedKind.Global => 0,
            FeedKind.Following => Target.OfAccount(Fields.Did(query.Subject, "viewer")),
            FeedKind.Actor => Target.OfAccount(Fields.Did(query.Subject, "actor")),
            FeedKind.Collection => Target.OfCollection(Fields.Name(query.Subject, "collection")),
            _ => throw RpcErrors.Invalid("kind", $"{query.Kind} is not one of its values."),
        },
        Fields.Known(query.UrlType, "url_type"),
        CallRule.SourceOf(query.Source),
        query.IncludeReplies,
        query.IncludeAdult,
        [.. excluded]);

    /// <summary>The parameters of <see cref="FeedSql"/>.</summary>
    public NpgsqlParameter[] Parameters() =>
    [
        new NpgsqlParameter<long>("subject", SubjectId),
        new NpgsqlParameter<int>("url_type", (int)UrlType),
        new NpgsqlParameter<string>("source", Source),
        new NpgsqlParameter<bool>("replies", Replies),
        new NpgsqlParameter<int>("unwanted", (int)(Adult ? Restrictions.Hidden : Restrictions.Hidden | Restrictions.Adult)),
        new NpgsqlParameter<long[]>("excluded", Excluded),
    ];
}
