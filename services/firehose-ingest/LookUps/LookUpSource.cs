namespace Weir.FirehoseIngest.LookUps;

/// <summary>The kind of server that a record is fetched from. The numbers are stored.</summary>
internal enum LookUpSource : short
{
    /// <summary>Bluesky's AppView, which has every account's posts.</summary>
    AppView = 0,

    /// <summary>
    /// The personal data server of the record's owner, which has their cards and collections.
    /// </summary>
    Pds = 1,

    /// <summary>The AppView, for a post that a replay came across. Live look-ups go before it.</summary>
    AppViewForReplay = 2,
}
