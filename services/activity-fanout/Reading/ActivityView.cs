using System.Text.Json;
using Google.Protobuf.WellKnownTypes;
using Weir.ActivityFanout.Activities;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>Makes the API's form of an activity. Profiles hold only a DID, and query-api fills in the rest.</summary>
internal static class ActivityView
{
    private static readonly JsonSerializerOptions CardFormat = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
    };

    /// <summary>Returns a save as its own actor sees it.</summary>
    public static Activity OfSave(ActivityRow save) => new()
    {
        Id = save.Id.ToPublicId(),
        CreatedAt = save.CreatedAt.ToTimestamp(),
        Kind = save.Kind,
        Actor = save.Actor,
        ActorProfile = ProfileOf(save.Actor),
        Item = save.Item,
        Collections = { save.Collections },
        Source = save.Source,
        UrlType = save.UrlType,
        Text = save.Text,
        Url = save.Url ?? "",
        Card = save.Site is null ? null : save.Card.ToLinkCard(save.Site),
    };

    /// <param name="viewer">The DID of the account that is reading, if any.</param>
    public static Activity Of(FeedRow row, string? viewer)
    {
        // A member could attach a false card, so everyone else gets an empty one, which query-api fills from the page.
        var maySeeCard = row.IsFromMember != true || row.Actor == viewer;
        var details = row.Details is null
            ? null
            : JsonSerializer.Deserialize<PostDetails>(row.Details, JsonSerializerOptions.Web);
        return new Activity
        {
            Id = row.Id.ToPublicId(),
            CreatedAt = row.CreatedAt.ToTimestamp(),
            Kind = row.Kind,
            Actor = row.Actor,
            ActorProfile = ProfileOf(row.Actor),
            Item = row.Item,
            Creator = ProfileOf(CreatorOf(row)),
            Collections = { row.Collections },
            Source = row.Source,
            ReplyTo = row.ReplyTo ?? "",
            UrlType = row.UrlType ?? UrlType.Unspecified,
            Text = row.Text ?? "",
            Url = row.Url ?? "",
            Card = CardOf(row.Site, maySeeCard ? row.CardJson : null),
            Quoted = QuotedPostOf(row),
            RepostCount = row.RepostCount,
            RepostedBy = { (row.RepostedBy ?? []).Select(ProfileOf) },
            Media = { (details?.Media ?? []).Select(MediaOf) },
            Spans = { (details?.Spans ?? []).Select(SpanOf) },
        };
    }

    private static V1.Media MediaOf(PostMedia media) =>
        new() { ContentId = media.ContentId, Alt = media.Alt, IsVideo = media.IsVideo };

    private static TextSpan SpanOf(PostSpan span) => span switch
    {
        { Did: { } did } => new TextSpan { Start = span.Start, Length = span.Length, Did = did },
        { Tag: { } tag } => new TextSpan { Start = span.Start, Length = span.Length, Tag = tag },
        _ => new TextSpan { Start = span.Start, Length = span.Length, Url = span.Url ?? "" },
    };

    private static string? CreatorOf(FeedRow row) => row.Kind switch
    {
        ActivityKind.Save => null,
        ActivityKind.Repost => AtUri.Parse(row.Item)?.Authority,
        _ => row.Actor,
    };

    private static QuotedPost? QuotedPostOf(FeedRow row)
    {
        if (row.QuotedItem is null)
        {
            return null;
        }

        return new QuotedPost
        {
            Item = row.QuotedItem,
            Creator = ProfileOf(row.QuotedActor),
            Text = row.QuotedText ?? "",
            Url = row.QuotedUrl ?? "",
            Card = CardOf(row.QuotedSite, row.QuotedCardJson),
        };
    }

    private static Profile? ProfileOf(string? did) => did is null ? null : new Profile { Did = did };

    private static LinkCard? CardOf(string? site, string? json)
    {
        if (site is null)
        {
            return null;
        }

        var card = json is null ? Card.Empty : JsonSerializer.Deserialize<Card>(json, CardFormat)!;
        return card.ToLinkCard(site);
    }
}
