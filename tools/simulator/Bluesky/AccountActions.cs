using System.Text.Json.Nodes;
using Weir.Simulator.Web;

namespace Weir.Simulator.Bluesky;

/// <summary>
/// Writes the records that people's apps write when they post, follow, like or save. The
/// parameter <c>at</c> backdates a record, but Jetstream still carries it now.
/// </summary>
public static class AccountActions
{
    public static RepoRecord Post(this Account author, string text, string? link = null, DateTimeOffset? at = null) =>
        author.Post(new PostDraft(text) { Links = link is null ? [] : [link], At = at });

    public static RepoRecord Post(this Account author, PostDraft draft) =>
        author.Put(Collections.Post, draft.ToRecord(author.Network), at: draft.At);

    /// <summary>Posts a link as the official app does: a card and no facet.</summary>
    public static RepoRecord Share(
        this Account author, string url, string title = "A page", DateTimeOffset? at = null) =>
        author.Post(new PostDraft { Card = new LinkCard(url, title), At = at });

    public static RepoRecord Quote(this Account author, RepoRecord post, string text = "", DateTimeOffset? at = null) =>
        author.Post(new PostDraft(text) { Quoted = post, At = at });

    public static RepoRecord Reply(this Account author, RepoRecord post, string text, DateTimeOffset? at = null) =>
        author.Post(new PostDraft(text) { ReplyTo = post, At = at });

    public static RepoRecord Edit(this RepoRecord post, PostDraft draft)
    {
        var dated = draft with { At = draft.At ?? post.IndexedAt };
        return post.Author.Put(Collections.Post, dated.ToRecord(post.Author.Network), post.Rkey);
    }

    public static RepoRecord Repost(this Account account, RepoRecord post, DateTimeOffset? at = null) =>
        account.PutDated(Collections.Repost, new JsonObject { ["subject"] = post.StrongRef() }, at);

    public static RepoRecord Like(this Account account, RepoRecord post, DateTimeOffset? at = null) =>
        account.PutDated(Collections.Like, new JsonObject { ["subject"] = post.StrongRef() }, at);

    public static RepoRecord Follow(this Account account, Account subject) =>
        account.PutDated(Collections.Follow, new JsonObject { ["subject"] = subject.Did });

    public static RepoRecord Block(this Account account, Account subject) =>
        account.PutDated(Collections.Block, new JsonObject { ["subject"] = subject.Did });

    public static void Unfollow(this Account account, Account subject) =>
        account.DeleteAll(Collections.Follow, subject);

    public static void Unblock(this Account account, Account subject) =>
        account.DeleteAll(Collections.Block, subject);

    /// <summary>Returns the distinct accounts that it follows now.</summary>
    public static IReadOnlyList<Account> Follows(this Account account) =>
        account.Records(Collections.Follow)
            .Select(follow => account.Network.Find(follow.Subject ?? ""))
            .OfType<Account>()
            .Distinct()
            .ToList();

    /// <summary>Writes the profile record, with a generated avatar.</summary>
    public static RepoRecord SetProfile(
        this Account account, string displayName, string? description = null, RepoRecord? pinned = null)
    {
        var profile = new JsonObject
        {
            ["avatar"] = account.Network.RegisterImage(account.Did, () => Avatar.Draw(account.Did)),
            ["description"] = description,
            ["displayName"] = displayName,
            ["pinnedPost"] = pinned?.StrongRef(),
        };
        return account.Put(Collections.Profile, profile.WithoutNulls(), "self");
    }

    public static RepoRecord HideFromRecommendations(this Account account, bool hide = true)
    {
        var declaration = new JsonObject { ["hideFromAlgorithmicRecommendations"] = hide };
        return account.Put(Collections.ContentVisibility, declaration, "self");
    }

    public static RepoRecord SaveToSemble(
        this Account account, string url, string? title = null, DateTimeOffset? at = null)
    {
        var content = new JsonObject
        {
            ["$type"] = "network.cosmik.card#urlContent",
            ["metadata"] = title is null ? null : new JsonObject { ["title"] = title },
            ["url"] = url,
        };
        var card = new JsonObject { ["content"] = content.WithoutNulls(), ["type"] = "URL" };
        return account.PutDated(Collections.SembleCard, card, at);
    }

    public static RepoRecord CreateSembleCollection(this Account account, string name, bool open = false)
    {
        var collection = new JsonObject { ["accessType"] = open ? "OPEN" : "CLOSED", ["name"] = name };
        return account.PutDated(Collections.SembleCollection, collection);
    }

    public static RepoRecord AddToSembleCollection(
        this Account account, RepoRecord card, RepoRecord collection, DateTimeOffset? at = null)
    {
        var link = new JsonObject
        {
            ["addedAt"] = Atproto.Datetime(at ?? account.Network.Now),
            ["addedBy"] = account.Did,
            ["card"] = card.StrongRef(),
            ["collection"] = collection.StrongRef(),
        };
        return account.PutDated(Collections.SembleCollectionLink, link, at);
    }

    public static RepoRecord SaveToMargin(
        this Account account, string url, string? title = null, DateTimeOffset? at = null)
    {
        var bookmark = new JsonObject { ["source"] = url, ["title"] = title };
        return account.PutDated(Collections.MarginBookmark, bookmark.WithoutNulls(), at);
    }

    internal static RepoRecord PutDated(
        this Account account, string collection, JsonObject value, DateTimeOffset? at = null)
    {
        value.Insert(0, "createdAt", Atproto.Datetime(at ?? account.Network.Now));
        return account.Put(collection, value, at: at);
    }

    private static void DeleteAll(this Account account, string collection, Account subject)
    {
        foreach (var record in account.Records(collection).Where(record => record.Subject == subject.Did))
        {
            record.Delete();
        }
    }
}
