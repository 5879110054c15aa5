using System.ComponentModel.DataAnnotations.Schema;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>What Weir knows of a Bluesky account: its profile, and where it may be shown.</summary>
internal sealed class Account
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public AccountId Id { get; init; }

    public required string Did { get; init; }

    public string? Handle { get; set; }

    public string? DisplayName { get; set; }

    public string? AvatarUrl { get; set; }

    /// <summary>The restrictions that follow from the account's labels.</summary>
    public Restrictions Labelled { get; set; }

    public bool HideFromRecommendations { get; set; }

    /// <summary>When <see cref="HideFromRecommendations"/> was declared. It is null until that is known.</summary>
    public DateTimeOffset? DeclaredAt { get; set; }

    public DateTimeOffset? DeclarationDueAt { get; set; }

    /// <summary>When the stream reported the handle. The AppView may give the old one for a while.</summary>
    public DateTimeOffset? RenamedAt { get; set; }

    /// <summary>When the stream last told that the profile or identity changed.</summary>
    public DateTimeOffset? ChangedAt { get; set; }

    /// <summary>When the account was last deleted. Its posts up to then stay erased.</summary>
    public DateTimeOffset? ErasedAt { get; set; }

    public DateTimeOffset? ProfileReadAt { get; set; }

    public DateTimeOffset? ProfileDueAt { get; set; }

    public Profile ToProfile() => new()
    {
        Did = Did,
        Handle = Handle ?? "",
        DisplayName = DisplayName ?? "",
        AvatarUrl = AvatarUrl ?? "",
    };
}
