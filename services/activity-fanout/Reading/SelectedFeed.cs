using Npgsql;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Saves;
using Weir.Internal.V1;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>A checked request for one feed, with its filters and all that its reader must not see.</summary>
internal sealed record SelectedFeed
{
    public required FeedKind Kind { get; init; }

    /// <summary>The viewer of a following feed, or the actor or collection. The global feed has none.</summary>
    public required TargetId? SubjectId { get; init; }

    /// <summary>The DID of the account that is reading, if any.</summary>
    public required string? Viewer { get; init; }

    public required UrlType UrlType { get; init; }

    public required string Source { get; init; }

    public required bool IncludeReplies { get; init; }

    public required bool IncludeAdult { get; init; }

    /// <summary>The reader's <see cref="VisibilityPolicy.ExcludedIds"/>, as query-api sent them.</summary>
    public required long[] Excluded { get; init; }

    /// <summary>
    /// What a page token is tied to. It leaves the exclusions out, so a new block does not spoil a token.
    /// </summary>
    public string PagingQuery =>
        $"feed {Kind} {SubjectId.ToField()} {UrlType} {IncludeReplies} {IncludeAdult} {Source}";

    public static SelectedFeed Of(FeedQuery query, IEnumerable<long> excluded) => new()
    {
        Kind = query.Kind,
        SubjectId = SubjectOf(query),
        Viewer = query.Viewer.Length > 0 ? query.Viewer : null,
        UrlType = Fields.Known(query.UrlType, "url_type"),
        Source = CallRule.SourceOf(query.Source),
        IncludeReplies = query.IncludeReplies,
        IncludeAdult = query.IncludeAdult,
        Excluded = [.. excluded],
    };

    public NpgsqlParameter ToSubjectParameter() => new NpgsqlParameter<long>("subject", SubjectId.ToField());

    /// <summary>Returns the parameters that every query of <see cref="FeedSql"/> takes.</summary>
    public NpgsqlParameter[] ToParameters()
    {
        // Which labels are unwanted depends on the surface alone, and not on who is reading.
        var policy = new VisibilityPolicy(Shared.Visibility.Viewer.Nobody, Surface.Feed.IncludingAdult(IncludeAdult));
        return
        [
            ToSubjectParameter(),
            new NpgsqlParameter<int>("url_type", (int)UrlType),
            new NpgsqlParameter<string>("source", Source),
            new NpgsqlParameter<bool>("replies", IncludeReplies),
            new NpgsqlParameter<int>("unwanted", (int)policy.ExcludedRestrictions),
            new NpgsqlParameter<long[]>("excluded", Excluded),
        ];
    }

    private static TargetId? SubjectOf(FeedQuery query) => query.Kind switch
    {
        FeedKind.Global => null,
        FeedKind.Following => TargetId.OfAccount(Fields.Did(query.Subject, "viewer")),
        FeedKind.Actor => TargetId.OfAccount(Fields.Did(query.Subject, "actor")),
        FeedKind.Collection => TargetId.OfCollection(Fields.Name(query.Subject, "collection")),
        _ => throw RpcErrors.Invalid("kind", $"{query.Kind} is not one of its values."),
    };
}
