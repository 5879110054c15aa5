using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

/// <summary>A post, or the wrapper of a boost.</summary>
public sealed class Status
{
    internal Status(MastodonUser author, string id) => (Author, Id, CreatedAt) = (author, id, author.Server.Now);

    public MastodonUser Author { get; }

    public string Id { get; }

    public string Uri => $"{Author.Server.Origin}users/{Author.Name}/statuses/{Id}{(Reblog is null ? "" : "/activity")}";

    public DateTimeOffset CreatedAt { get; }

    public DateTimeOffset? EditedAt { get; private set; }

    public string Text { get; internal set; } = "";

    public string Visibility { get; internal init; } = "public";

    public LinkCard? Card { get; internal init; }

    public Status? Reblog { get; internal init; }

    public Status? Quoted { get; internal init; }

    public void Edit(string text)
    {
        // Edit times have milliseconds, and two edits must differ.
        var earliest = (EditedAt ?? CreatedAt).AddMilliseconds(1);
        (Text, EditedAt) = (text, Author.Server.Now > earliest ? Author.Server.Now : earliest);
        Author.Server.Streams.Publish("status.update", this);
    }

    /// <summary>Deleting a post deletes its boosts. Deleting a wrapper is an unboost.</summary>
    public void Delete() => Author.Server.Remove(this);

    /// <param name="timeline"><c>home</c>, <c>list</c>, <c>direct</c>, <c>public</c> or <c>tag</c>.</param>
    internal bool IsOn(string timeline, MastodonUser? reader, string? tag = null) => timeline switch
    {
        "home" => Author == reader || reader?.Follows(Author) == true,
        "list" => Visibility != "direct" && reader?.Follows(Author) == true,
        "direct" => Visibility == "direct" && IsOn("home", reader),
        "public" => Visibility == "public" && Reblog is null,
        "tag" => IsOn("public", reader) && Text.Split(' ').Contains($"#{tag}", StringComparer.OrdinalIgnoreCase),
        _ => false,
    };
}
