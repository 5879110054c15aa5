using Microsoft.EntityFrameworkCore.Storage.ValueConversion;
using Weir.Shared.Ids;

namespace Weir.Shared.Storage;

/// <summary>
/// Teaches EF Core to store every <see cref="ITypedId"/> as a <c>bigint</c>. Unlike a converter in the model, this
/// also covers arrays of ids and the rows that raw SQL returns.
/// </summary>
internal sealed class TypedIdConverterSelector(ValueConverterSelectorDependencies dependencies)
    : ValueConverterSelector(dependencies)
{
    public override IEnumerable<ValueConverterInfo> Select(Type modelClrType, Type? providerClrType = null)
    {
        var idType = Nullable.GetUnderlyingType(modelClrType) ?? modelClrType;
        if (!idType.IsAssignableTo(typeof(ITypedId)))
        {
            return base.Select(modelClrType, providerClrType);
        }

        var converter = (ValueConverter)Activator.CreateInstance(typeof(Converter<>).MakeGenericType(idType))!;
        return [new ValueConverterInfo(idType, typeof(long), _ => converter)];
    }

    private sealed class Converter<TId>() : ValueConverter<TId, long>(id => id.Value, value => FromValue(value))
        where TId : struct, ITypedId<TId>
    {
        // An expression tree cannot call a static abstract member itself.
        private static TId FromValue(long value) => TId.FromValue(value);
    }
}
