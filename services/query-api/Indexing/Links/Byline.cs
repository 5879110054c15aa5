using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>Who wrote a page, when, and for which publication, as the page itself says.</summary>
[ComplexType]
internal sealed record Byline(string? Author = null, DateTimeOffset? PublishedAt = null, string? SiteName = null)
{
    public const int MaxNameLength = 200;

    public static Byline Empty { get; } = new();

    public static void MapColumns(ComplexPropertyBuilder<Byline> builder)
    {
        builder.IsRequired();
        builder.Property(byline => byline.Author).HasColumnName("author");
        builder.Property(byline => byline.PublishedAt).HasColumnName("published_at");
        builder.Property(byline => byline.SiteName).HasColumnName("site_name");
    }
}
