using Weir.Simulator.Bluesky;

namespace Weir.Faults;

public enum ActKind
{
    Post,
    Quote,
    Repost,
    Reply,
    Like,
}

/// <summary>One thing that somebody in a <see cref="Crowd"/> did, and what became of it.</summary>
public sealed class Act(ActKind kind, RepoRecord record, DateTimeOffset at)
{
    public ActKind Kind => kind;

    public RepoRecord Record => record;

    public Account Author => record.Author;

    public DateTimeOffset At => at;

    public Act? Subject { get; init; }

    /// <summary>Every page that the post has linked to. The last is the one that it links to now.</summary>
    public List<int> Pages { get; init; } = [];

    public bool IsDeleted { get; set; }

    /// <summary>It will never be edited or deleted.</summary>
    public bool IsFinal { get; set; }
}
