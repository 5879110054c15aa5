using Weir.Contracts.Messages;
using Weir.Shared.Ids;

namespace Weir.Shared.Visibility;

/// <summary>An account as <see cref="VisibilityPolicy"/> sees it.</summary>
/// <param name="Restrictions">What its labels ask. An inactive account has <see cref="Restrictions.Hidden"/>.</param>
public readonly record struct AccountFacts(AccountId Id, Restrictions Restrictions = Restrictions.None);

/// <summary>All that <see cref="VisibilityPolicy"/> needs to know about one piece of content.</summary>
public sealed record ContentFacts
{
    /// <summary>The account that made it.</summary>
    public AccountFacts? Creator { get; init; }

    /// <summary>The account that brought it to the reader, by posting, reposting or saving it.</summary>
    public AccountFacts? Sharer { get; init; }

    /// <summary>The authors of the posts that it reposts or quotes.</summary>
    public IReadOnlyList<AccountFacts> SubjectAuthors { get; init; } = [];

    /// <summary>The item itself, the posts that it points at, and each of its links under every merged name.</summary>
    public IReadOnlyList<ItemId> Items { get; init; } = [];

    /// <summary>The sites that it links to.</summary>
    public IReadOnlyList<string> Sites { get; init; } = [];

    /// <summary>Its text, and the title and description of its card.</summary>
    public IReadOnlyList<string?> Texts { get; init; } = [];

    /// <summary>For a link, which has no creator, whether an account that the viewer follows has shared it.</summary>
    public bool IsSharedByFollow { get; init; }

    /// <summary>What the labels on the content itself ask.</summary>
    public Restrictions Restrictions { get; init; }
}
