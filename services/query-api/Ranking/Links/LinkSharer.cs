using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>An account that shared a link, as one query sees it.</summary>
/// <param name="MastodonProfile">Set for a Mastodon account. Other profiles are fetched from network-crawler.</param>
/// <param name="SharedAt">When it last shared the link.</param>
internal sealed record LinkSharer(
    AccountId AccountId,
    string Did,
    Profile? MastodonProfile,
    Degree Degree,
    int SourceCount,
    DateTimeOffset SharedAt);
