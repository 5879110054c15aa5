namespace Weir.NetworkCrawler;

/// <summary>Records when a piece of periodic work was last done.</summary>
[PrimaryKey(nameof(Name))]
internal sealed record Chore(string Name, DateTimeOffset DoneAt);
