using Google.Protobuf.WellKnownTypes;
using Npgsql;
using Weir.ActivityFanout.Activities;
using Weir.Shared.Atproto;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>An activity as the API gives it.</summary>
internal static class ActivityView
{
    public const string Columns = """
        a.id, a.created_at, a.kind, a.actor, a.item, a.collections, a.source, a.reply_to, a.is_known, a.url_type,
        a.text, a.url, a.title, a.description, a.image_url,
        quoted.text, quoted.url, quoted.title, quoted.description, quoted.image_url, quoted.actor, a.quoted_item,
        reposts.count, reposts.first, a.site, quoted.site
        """;

    /// <summary>How many <see cref="Columns"/> there are.</summary>
    public const int Width = 26;

    public static Place PlaceOf(NpgsqlDataReader row) => new(row.GetFieldValue<DateTimeOffset>(1), row.GetInt64(0));

    /// <summary>False for a repost whose post has not been looked up.</summary>
    public static bool IsKnown(NpgsqlDataReader row) => row.GetBoolean(8);

    public static Activity Of(ActivityRow save) => new()
    {
        Id = ActivityId.Format(save.Id),
        CreatedAt = save.CreatedAt.ToTimestamp(),
        Kind = save.Kind,
        Actor = save.Actor,
        ActorProfile = new Profile { Did = save.Actor },
        Item = save.Item,
        Collections = { save.Collections },
        Source = save.Source,
        UrlType = save.UrlType,
        Text = save.Text,
        Url = save.Url ?? "",
        Card = CardOf(save.Site, save.Title, save.Description, save.ImageUrl),
    };

    public static Activity Of(NpgsqlDataReader row)
    {
        var (place, kind, actor, item) = (PlaceOf(row), (ActivityKind)row.GetInt32(2), row.GetString(3), row.GetString(4));
        return new Activity
        {
            Id = ActivityId.Format(place.Id),
            CreatedAt = place.Time.ToTimestamp(),
            Kind = kind,
            Actor = actor,
            ActorProfile = new Profile { Did = actor },
            Item = item,
            Creator = kind == ActivityKind.Save ? null : ProfileOf(kind == ActivityKind.Repost ? AtUri.Parse(item)?.Authority : actor),
            Collections = { row.GetFieldValue<string[]>(5) },
            Source = row.GetString(6),
            ReplyTo = Text(7) ?? "",
            UrlType = row.IsDBNull(9) ? UrlType.Unspecified : (UrlType)row.GetInt32(9),
            Text = Text(10) ?? "",
            Url = Text(11) ?? "",
            Card = CardOf(Text(24), Text(12), Text(13), Text(14)),
            Quoted = Text(21) is not { } quoted ? null : new QuotedPost
            {
                Item = quoted,
                Text = Text(15) ?? "",
                Url = Text(16) ?? "",
                Card = CardOf(Text(25), Text(17), Text(18), Text(19)),
                Creator = ProfileOf(Text(20)),
            },
            RepostCount = row.GetInt32(22),
            RepostedBy = { row.IsDBNull(23) ? [] : row.GetFieldValue<string[]>(23).Select(ProfileOf) },
        };

        string? Text(int column) => row.IsDBNull(column) ? null : row.GetString(column);
    }

    private static Profile? ProfileOf(string? did) => did is null ? null : new Profile { Did = did };

    private static LinkCard? CardOf(string? site, string? title, string? description, string? imageUrl) => site is null ? null : new()
    {
        Title = title ?? "",
        Description = description ?? "",
        ImageUrl = imageUrl ?? "",
        Site = site,
    };
}
