namespace Weir.Shared.Coordination;

/// <summary>One account in the DID filter or, with no tier, its removal from it.</summary>
public readonly record struct FilterEntry(string Did, FilterTier Tier);
