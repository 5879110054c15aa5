using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>How an attempt to fetch a page ended.</summary>
internal enum FetchOutcome
{
    /// <summary>There is nothing more to learn, whether or not a preview was found.</summary>
    Done,

    /// <summary>The link leads to a page that has not been read. That page needs a fetch of its own.</summary>
    Forwarded,

    /// <summary>The site failed in a way that may pass.</summary>
    Failed,

    /// <summary>The site's rate budget is used up for now.</summary>
    Postponed,
}

/// <summary>What was learnt by fetching a link.</summary>
/// <param name="Page">The last URL on the way that is believed to be the same page as the link.</param>
internal sealed record FetchResult(FetchOutcome Outcome, LinkIdentity Page, PagePreview? Preview = null);
