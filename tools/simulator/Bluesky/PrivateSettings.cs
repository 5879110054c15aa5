using System.Collections.Immutable;

namespace Weir.Simulator.Bluesky;

/// <summary>A word that an account has muted.</summary>
public sealed record MutedWord(
    string Value, bool IsTagOnly = false, bool SparesFollows = false, DateTimeOffset? ExpiresAt = null);

/// <summary>What an account keeps outside its repository, and so is read only with its own session.</summary>
public sealed record PrivateSettings
{
    public ImmutableList<Account> MutedAccounts { get; init; } = [];

    public ImmutableList<RepoRecord> MutedLists { get; init; } = [];

    public ImmutableList<MutedWord> MutedWords { get; init; } = [];

    /// <summary>Lists and custom feeds.</summary>
    public ImmutableList<RepoRecord> Saved { get; init; } = [];
}
