using System.ComponentModel.DataAnnotations.Schema;
using System.Linq.Expressions;
using System.Net;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Storage;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.Shared.Links;

/// <summary>
/// What is shown for a link. This is the one place that lists a card's fields, states their limits, and converts a
/// card to and from events and protos. A table stores each field in a column of the same name.
/// </summary>
[ComplexType]
public sealed record Card(string? Title = null, string? Description = null, string? ImageUrl = null)
{
    public const int MaxTitleLength = 500;
    public const int MaxDescriptionLength = 2000;

    public static Card Empty { get; } = new();

    /// <summary>The names of the columns that hold a card.</summary>
    public static IReadOnlyList<string> ColumnNames { get; } =
        [.. BulkColumn.AllOf(typeof(Card)).Select(column => column.Name.Trim('"'))];

    public static Card Of(PostLink link) => new Card(link.Title, link.Description, link.ImageUrl).Clean();

    public static Card Of(LinkCard? card) => new Card(card?.Title, card?.Description, card?.ImageUrl).Clean();

    /// <summary>Maps an entity's card to the columns in <see cref="ColumnNames"/>.</summary>
    public static void MapColumns<TEntity>(EntityTypeBuilder<TEntity> entity, Expression<Func<TEntity, Card?>> card)
        where TEntity : class
    {
        var fields = entity.ComplexProperty(card).IsRequired().Metadata.ComplexType.GetProperties();
        foreach (var field in fields)
        {
            field.SetColumnName(BulkColumn.NameOf(field.PropertyInfo!));
        }
    }

    /// <summary>
    /// Makes a stranger's card safe to store: single lines within the limits, and only an HTTP image.
    /// </summary>
    public Card Clean() => new(
        OutsideText.Line(Title, MaxTitleLength),
        OutsideText.Line(Description, MaxDescriptionLength),
        OutsideText.HttpUrl(ImageUrl));

    /// <summary>
    /// Undoes the HTML escaping that apps leave in the texts that they copy from a page. Call it once, where a card
    /// enters Weir, because a second call would change a text that is about escaping.
    /// </summary>
    public Card Unescape() =>
        this with { Title = WebUtility.HtmlDecode(Title), Description = WebUtility.HtmlDecode(Description) };

    /// <summary>Fills the fields that this card lacks from <paramref name="other"/>.</summary>
    public Card FillFrom(Card other) => new(
        Title ?? other.Title,
        Description ?? other.Description,
        ImageUrl ?? other.ImageUrl);

    public PostLink ToPostLink(string url) => new(url, Title, Description, ImageUrl);

    public LinkCard ToLinkCard(string site) => new()
    {
        Site = site,
        Title = Title ?? "",
        Description = Description ?? "",
        ImageUrl = ImageUrl ?? "",
    };

    public Link ToLink(string url, string canonicalUrl, string site) => new()
    {
        Url = url,
        CanonicalUrl = canonicalUrl,
        Site = site,
        Title = Title ?? "",
        Description = Description ?? "",
        ImageUrl = ImageUrl ?? "",
    };
}
