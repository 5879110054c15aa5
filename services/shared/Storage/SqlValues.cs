using System.Collections;
using System.Globalization;
using Weir.Shared.Ids;

namespace Weir.Shared.Storage;

/// <summary>Converts typed ids and enums, alone or in lists, to the plain numbers that PostgreSQL stores.</summary>
internal static class SqlValues
{
    /// <summary>Returns the type in which a value of <paramref name="type"/> is sent to PostgreSQL.</summary>
    public static Type StoredType(Type type)
    {
        if (Nullable.GetUnderlyingType(type) is { } underlying)
        {
            return typeof(Nullable<>).MakeGenericType(StoredType(underlying));
        }

        if (type.IsAssignableTo(typeof(ITypedId)))
        {
            return typeof(long);
        }

        return type.IsEnum ? typeof(int) : type;
    }

    /// <summary>Returns the type of a list's elements, or null for a type that is stored as a single value.</summary>
    public static Type? ElementType(Type type)
    {
        if (type == typeof(string) || type == typeof(byte[]))
        {
            return null;
        }

        return type.GetInterfaces()
            .Append(type)
            .FirstOrDefault(list => list.IsGenericType && list.GetGenericTypeDefinition() == typeof(IEnumerable<>))
            ?.GenericTypeArguments[0];
    }

    public static object? ToStored(object? value) => value switch
    {
        ITypedId id => id.Value,
        Enum member => Convert.ToInt32(member, CultureInfo.InvariantCulture),
        string or byte[] or int[] or long[] or string[] => value,
        IEnumerable list => ToStoredArray([.. list.Cast<object?>()], ElementType(list.GetType())!),
        _ => value,
    };

    public static Array ToStoredArray(List<object?> values, Type elementType)
    {
        var stored = Array.CreateInstance(StoredType(elementType), values.Count);
        for (var index = 0; index < values.Count; index++)
        {
            stored.SetValue(ToStored(values[index]), index);
        }

        return stored;
    }
}
