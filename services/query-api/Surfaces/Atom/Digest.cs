using Weir.V1;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>A member's top links of one day.</summary>
/// <param name="Sections">The member's network, and then each of their sources. None is empty.</param>
internal sealed record Digest(DateOnly Day, DateTimeOffset MadeAt, IReadOnlyList<DigestSection> Sections)
{
    public string Title => $"Top links for {Day:dddd, d MMMM}";
}

/// <param name="Source">Null for the member's network.</param>
internal sealed record DigestSection(Source? Source, IReadOnlyList<Link> Links);
