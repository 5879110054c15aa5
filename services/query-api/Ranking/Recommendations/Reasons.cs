namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>Why an item is recommended. The values are stored in page snapshots.</summary>
[Flags]
internal enum Reasons
{
    None = 0,
    MadeByFollow = 1,
    AddedByFollow = 2,

    /// <summary>Its creator is within two follows of the viewer.</summary>
    MadeNearby = 4,

    /// <summary>The accounts that engaged with the anchor item engaged with it too.</summary>
    Similar = 8,

    /// <summary>Its embedding is near the anchor's.</summary>
    Nearest = 16,
    Saved = 32,
    Interaction = 64,

    /// <summary>Accounts that like what the viewer likes engaged with it.</summary>
    SharedTaste = 128,
    Popular = 256,

    /// <summary>Nothing speaks for it but that it is new.</summary>
    Recent = 512,
}
