namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// Why an account is backfilled. The numbers are stored, and a job with a lower one runs
/// first.
/// </summary>
internal enum BackfillReason : short
{
    /// <summary>Jetstream could not replay a part of the stream.</summary>
    Gap = 10,

    /// <summary>A member has just followed the account.</summary>
    NewFollow = 20,

    /// <summary>An operator asked for it, or the account has become active again.</summary>
    Requested = 30,

    /// <summary>The account is a new member, or a new member already followed it.</summary>
    FirstDegree = 40,

    /// <summary>The account is in the second degree of a member's network.</summary>
    SecondDegree = 50,

    /// <summary>The same, and no Jetstream host would replay its posts.</summary>
    NotReplayed = 60,
}
