namespace Weir.ActivityFanout.Saves;

/// <summary>What made an addition. Of two at the same time, the lower kind gives the activity its id.</summary>
internal enum AdditionKind
{
    /// <summary>A Semble card or a Margin bookmark.</summary>
    Card = 0,

    /// <summary>An AddActivity call that made an activity.</summary>
    Call = 1,

    /// <summary>A record that puts a card in a collection. It counts only while the card is there.</summary>
    CollectionEntry = 2,

    /// <summary>An AddActivity call that fell within an existing activity's window, and took its time.</summary>
    JoiningCall = 3,
}
