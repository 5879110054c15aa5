using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>Writes and reads the records of lists, starter packs, feeds, list blocks and detached quotes.</summary>
public static class GraphActions
{
    /// <param name="purpose"><c>curatelist</c>, <c>modlist</c> or <c>referencelist</c>.</param>
    public static RepoRecord CreateList(
        this Account owner, string name, IEnumerable<Account> members, string purpose = "curatelist")
    {
        var list = owner.PutDated(
            Collections.List, new JsonObject { ["name"] = name, ["purpose"] = $"app.bsky.graph.defs#{purpose}" });
        foreach (var member in members)
        {
            list.AddToList(member);
        }

        return list;
    }

    public static RepoRecord AddToList(this RepoRecord list, Account member) =>
        list.Author.PutDated(Collections.ListItem, new JsonObject { ["list"] = list.Uri, ["subject"] = member.Did });

    /// <summary>Returns the records that put accounts on a list, lowest key first.</summary>
    public static List<RepoRecord> ListItems(this RepoRecord list) =>
        [.. list.Author.Records(Collections.ListItem).Where(item => (string?)item.Value()["list"] == list.Uri)];

    public static RepoRecord CreateStarterPack(this Account owner, string name, IEnumerable<Account> members)
    {
        var list = owner.CreateList(name, members, "referencelist");
        return owner.PutDated(Collections.StarterPack, new JsonObject { ["list"] = list.Uri, ["name"] = name });
    }

    public static RepoRecord CreateFeed(this Account owner, string name, Func<IEnumerable<RepoRecord>>? generate)
    {
        var feed = owner.PutDated(
            Collections.FeedGenerator, new JsonObject { ["did"] = "did:web:feeds.test", ["displayName"] = name });
        feed.Generate = generate;
        return feed;
    }

    public static RepoRecord BlockList(this Account account, RepoRecord list) =>
        account.PutDated(Collections.ListBlock, new JsonObject { ["subject"] = list.Uri });

    /// <summary>Has the author of a post take it out of somebody's quote.</summary>
    public static RepoRecord Detach(this RepoRecord post, RepoRecord quote)
    {
        var gate = new JsonObject { ["detachedEmbeddingUris"] = new JsonArray(quote.Uri), ["post"] = post.Uri };
        return post.Author.Put(Collections.Postgate, gate, post.Rkey);
    }

    internal static bool HasDetached(this RepoRecord post, RepoRecord quote) =>
        post.Author.Record(Collections.Postgate, post.Rkey)?.Value()["detachedEmbeddingUris"] is JsonArray detached
        && detached.Any(uri => (string?)uri == quote.Uri);

    /// <summary>Returns the record by which the account blocks another directly, if it does.</summary>
    internal static RepoRecord? BlockOf(this Account account, Account other) =>
        account.Records(Collections.Block).FirstOrDefault(block => block.Subject == other.Did);

    /// <summary>Returns the record by which the account blocks a list that another is on, if it does.</summary>
    internal static RepoRecord? ListBlockOf(this Account account, Account other) =>
        account.Records(Collections.ListBlock).FirstOrDefault(block =>
            account.Network.FindRecord(block.Subject ?? "")?.ListItems().Exists(
                item => item.Subject == other.Did) == true);

    internal static bool IsInBlockWith(this Account account, Account other) =>
        (account.BlockOf(other) ?? other.BlockOf(account) ?? account.ListBlockOf(other) ?? other.ListBlockOf(account))
        is not null;
}
