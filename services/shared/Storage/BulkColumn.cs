using System.Collections;
using System.Collections.Concurrent;
using System.ComponentModel.DataAnnotations.Schema;
using System.Globalization;
using System.Reflection;
using System.Text.Json;

namespace Weir.Shared.Storage;

/// <summary>
/// One column of <see cref="BulkRows"/>, read from a property. As in EF Core, <c>[Column]</c> renames a property,
/// <c>[NotMapped]</c> leaves it out, and a <c>[ComplexType]</c> gives a column for each of its own properties.
/// </summary>
internal sealed class BulkColumn(string name, Type type, Func<object, object?> read)
{
    private static readonly ConcurrentDictionary<Type, BulkColumn[]> ColumnsByRowType = new();

    private readonly Type? _elementType = SqlValues.ElementType(type);

    /// <summary>The quoted name.</summary>
    public string Name { get; } = $"\"{name}\"";

    /// <summary>
    /// PostgreSQL has no arrays of unequal arrays, so a list travels as text and is cast back by this.
    /// </summary>
    public string Cast => _elementType switch
    {
        null => "",
        _ when _elementType == typeof(string) => "::text[]",
        _ => "::bigint[]",
    };

    public static BulkColumn[] AllOf(Type rowType) =>
        ColumnsByRowType.GetOrAdd(rowType, type => [.. Discover(type, row => row)]);

    /// <summary>Returns the snake_case name under which a property is stored.</summary>
    public static string NameOf(PropertyInfo property) =>
        property.GetCustomAttribute<ColumnAttribute>()?.Name
        ?? JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name);

    public Array ValuesOf(List<object> rows)
    {
        var values = rows.ConvertAll(row => read(row));
        return _elementType is null
            ? SqlValues.ToStoredArray(values, type)
            : values.Select(list => list is null ? null : ArrayLiteral((IEnumerable)list)).ToArray();
    }

    /// <param name="ownerIn">Finds, in a row, the object that has the properties of <paramref name="type"/>.</param>
    private static IEnumerable<BulkColumn> Discover(Type type, Func<object, object?> ownerIn)
    {
        foreach (var property in type.GetProperties(BindingFlags.Public | BindingFlags.Instance))
        {
            if (property.IsDefined(typeof(NotMappedAttribute)))
            {
                continue;
            }

            object? Read(object row) => ownerIn(row) is { } owner ? property.GetValue(owner) : null;

            if (property.PropertyType.IsDefined(typeof(ComplexTypeAttribute)))
            {
                foreach (var column in Discover(property.PropertyType, Read))
                {
                    yield return column;
                }
            }
            else
            {
                yield return new BulkColumn(NameOf(property), property.PropertyType, Read);
            }
        }
    }

    private static string ArrayLiteral(IEnumerable list)
    {
        var elements = list.Cast<object>().Select(element => SqlValues.ToStored(element) switch
        {
            string text => $"\"{text.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"",
            var number => Convert.ToString(number, CultureInfo.InvariantCulture),
        });
        return $"{{{string.Join(',', elements)}}}";
    }
}
