using Weir.QueryApi.Ranking.Links;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>
/// What a member wants to be alerted to. A link meets the rule when all of its conditions hold in the member's network
/// over the last day. An empty domain and empty words are no condition.
/// </summary>
[Index(nameof(Member))]
public sealed record AlertRule(
    int Id, string Member, int MinShares, string Domain, string Words, DateTimeOffset AddedAt)
{
    /// <summary>Tells whether the two rules are met by the same links, however their words were typed.</summary>
    public bool IsSameAs(AlertRule other) =>
        (MinShares, Domain) == (other.MinShares, other.Domain)
        && SearchTerms.In(Words).ToHashSet().SetEquals(SearchTerms.In(other.Words));

    /// <summary>Returns, for example, <c>3+ sharers on example.com, with “rivers”</c>.</summary>
    public string Describe()
    {
        var onDomain = Domain == "" ? "" : $" on {Domain}";
        var withWords = Words == "" ? "" : $", with “{Words}”";
        return $"{MinShares}+ sharers{onDomain}{withWords}";
    }
}
