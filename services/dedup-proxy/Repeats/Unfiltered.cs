namespace Weir.DedupProxy.Repeats;

/// <summary>Why something went out without being filtered. These are the values of a metric's label.</summary>
internal enum Unfiltered
{
    /// <summary>It could not be parsed.</summary>
    Body,

    /// <summary>The upstream did not say whose the token is.</summary>
    Reader,

    /// <summary>PostgreSQL did not answer.</summary>
    Store,

    Redis,

    RabbitMq,
}
