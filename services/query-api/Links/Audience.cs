using Weir.Contracts.Messages;
using Weir.QueryApi.Viewers;

namespace Weir.QueryApi.Links;

/// <summary>Whose content a query may show and count.</summary>
/// <param name="IsSignedIn">False on a surface that anyone can read.</param>
internal sealed record Audience(Viewer Viewer, bool IsSignedIn = true, bool IncludeAdult = false, bool ApplyMutes = true)
{
    /// <summary>A post or an account with any of these is left out.</summary>
    public Restrictions Unwanted =>
        Restrictions.Hidden
        | (IsSignedIn ? Restrictions.None : Restrictions.SignedInOnly)
        | (IncludeAdult ? Restrictions.None : Restrictions.Adult);

    /// <summary>Whether the account's content may be in a ranked result.</summary>
    public bool Admits(long account, Restrictions restrictions) =>
        (restrictions & Unwanted) == 0
        && !Viewer.Blocked.Contains(account)
        && !(ApplyMutes && Viewer.Muted.Contains(account))
        && ((restrictions & Restrictions.FollowersOnly) == 0 || Viewer.Follows.Contains(account));
}
