using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// A Mastodon post. A boost is also a status: a wrapper whose <see cref="Reblog"/> is the
/// boosted post.
/// </summary>
public sealed class Status
{
    internal Status(MastodonUser author, string id)
    {
        Author = author;
        Id = id;
        CreatedAt = author.Server.Now;
    }

    public MastodonUser Author { get; }

    public string Id { get; }

    public string Uri
    {
        get
        {
            var uri = $"{Author.Server.Origin}users/{Author.Name}/statuses/{Id}";
            return Reblog is null ? uri : $"{uri}/activity";
        }
    }

    public DateTimeOffset CreatedAt { get; }

    public DateTimeOffset? EditedAt { get; private set; }

    public string Text { get; internal set; } = "";

    public string Visibility { get; internal init; } = "public";

    public LinkCard? Card { get; internal init; }

    public Status? Reblog { get; internal init; }

    public Status? Quoted { get; internal init; }

    public void Edit(string text)
    {
        // The API gives times in milliseconds, and no two edits may have the same time.
        var earliest = (EditedAt ?? CreatedAt).AddMilliseconds(1);
        var now = Author.Server.Now;
        EditedAt = now > earliest ? now : earliest;
        Text = text;
        Author.Server.Streams.Publish("status.update", this);
    }

    /// <summary>
    /// Deletes a post together with its boosts. Deleting a wrapper undoes that boost.
    /// </summary>
    public void Delete() => Author.Server.Remove(this);

    /// <summary>Returns whether this status belongs on one of a reader's timelines.</summary>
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
