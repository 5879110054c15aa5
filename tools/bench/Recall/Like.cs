namespace Weir.Bench.Recall;

/// <summary>One user's like of one item. Users and items are numbered from 0.</summary>
/// <param name="At">Null in a data set that has no times.</param>
internal readonly record struct Like(int User, int Item, DateTimeOffset? At = null);
