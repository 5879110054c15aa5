namespace Weir.Contracts.Messages;

/// <summary>A Semble or Margin record: a saved link, or the entry that puts one in a collection.</summary>
public sealed record CardSaved : BusEvent
{
    /// <summary>The AT-URI of this record.</summary>
    public required string Uri { get; init; }

    public required string Actor { get; init; }

    /// <summary>
    /// The AT-URI of the card or bookmark. It equals <see cref="Uri"/> unless this is a collection entry.
    /// </summary>
    public required string Card { get; init; }

    public required CardSource Source { get; init; }

    /// <inheritdoc cref="PostCreated.Revision"/>
    public required string Revision { get; init; }

    /// <inheritdoc cref="PostCreated.CreatedAt"/>
    public required DateTimeOffset CreatedAt { get; init; }

    public required PostOrigin Origin { get; init; }

    /// <summary>The saved link. A collection entry has none: it is the link of <see cref="Card"/>.</summary>
    public PostLink? Link { get; init; }

    /// <summary>The kind of page, where the record names one: article, book, video and so on.</summary>
    public string? UrlType { get; init; }

    /// <summary>The collection's AT-URI, for a collection entry.</summary>
    public string? Collection { get; init; }
}

/// <summary>The app in which a link was saved.</summary>
public enum CardSource
{
    Semble,
    Margin,
}
