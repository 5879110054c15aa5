namespace Weir.QueryApi.Surfaces.Web.Settings;

/// <summary>One page of the reader's exclusions of one kind, as the settings list them.</summary>
/// <param name="Entries">What is excluded, each with a name that the reader will recognise.</param>
public sealed record ExclusionList(
    ReaderAction Action, IReadOnlyList<(string Target, string Label)> Entries, string NextPageToken);
