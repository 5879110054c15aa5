namespace Weir.QueryApi.Indexing.Links;

/// <summary>What a link's URL says that it is. The numbers are stored.</summary>
internal enum LinkKind
{
    Page = 0,
    HomePage = 1,
    Profile = 2,
}
