namespace Weir.QueryApi.Access.OAuth;

/// <summary>The key with which this Weir proves itself as a confidential client. The table has one row.</summary>
[PrimaryKey(nameof(Name))]
internal sealed record ClientKey(string Name, string SealedKey);
