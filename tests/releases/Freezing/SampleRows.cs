using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore.Metadata;
using Weir.Contracts.Messages;

namespace Weir.Releases.Tests.Freezing;

/// <summary>Fills a new schema. Of a table's three rows, the last has a null wherever it may.</summary>
internal static class SampleRows
{
    private const int Count = 3;

    public static async Task InsertAsync(ServiceStore store)
    {
        // A table comes after those that it refers to. One that a migration fills keeps its own rows.
        foreach (var table in store.Tables.OrderBy(table => table.ForeignKeyConstraints.Count()).ThenBy(table => table.Name))
        {
            var isSeeded = await store.RunAsync($"SELECT FROM {table.Name}") is [_, ..];
            for (var row = 0; row < Count && !isSeeded; row++)
            {
                await InsertAsync(store, table, row);
            }
        }
    }

    private static async Task InsertAsync(ServiceStore store, ITable table, int row)
    {
        // PostgreSQL fills the columns that it computes or numbers.
        var columns = table.Columns.Where(column => !IsGenerated(column)).ToList();
        var subject = table.FindColumn("canonical_url") is not null ? "url" : table.FindColumn("did") is not null ? "did" : "uri";
        var samples = new Samples(row, subject);
        var names = string.Join(", ", columns.Select(column => $"\"{column.Name}\""));
        var values = string.Join(", ", columns.Select((column, index) => $"${index + 1}::text::{column.StoreType}"));
        await store.RunAsync($"INSERT INTO {table.Name} ({names}) VALUES ({values})", columns.Select(TextOf));

        string? TextOf(IColumn column) => (table.Name, column.Name) switch
        {
            _ when column.IsNullable && row == Count - 1 => null,
            ("outbox", "kind") => nameof(PostCreated),
            ("outbox", "events") => new JsonArray(SampleMessages.Of(typeof(PostCreated))[row]!.DeepClone()).ToJsonString(),
            ("look_ups", "held_entry") => SampleMessages.Of(typeof(CardSaved))[row]!.ToJsonString(),
            ("activities", "details") => SampleMessages.Of(typeof(PostCreated))[row]!["details"]!.ToJsonString(),
            ("mute_imports", "words") =>
                """[{"Value":"horoscope","IsTagOnly":true,"SparesFollows":true,"ExpiresAt":"2027-01-05T09:30:00+00:00"}]""",
            ("mute_imports", "saved") =>
                """[{"Kind":2,"Uri":"at://did:web:a.example/app.bsky.graph.starterpack/1","Name":"Birders","ContentUri":"at://did:web:a.example/app.bsky.graph.list/1"}]""",
            _ => Literal(ValueOf(column, samples)),
        };
    }

    private static bool IsGenerated(IColumn column) => column.PropertyMappings.ElementAtOrDefault(0)?.Property switch
    {
        null => false,
        { ValueGenerated: ValueGenerated.OnAddOrUpdate } => true,
        var property => property.ValueGenerated == ValueGenerated.OnAdd && property.IsKey() && property.ClrType != typeof(Guid),
    };

    private static object ValueOf(IColumn column, Samples samples)
    {
        var type = column.PropertyMappings[0].Property.ClrType;
        return column.StoreType.EndsWith("[]", StringComparison.Ordinal)
            ? samples.Two(type.GetElementType() ?? type.GenericTypeArguments[0], column.Name)
            : samples.Of(type, column.Name);
    }

    private static string Literal(object value) => value switch
    {
        byte[] bytes => $"\\x{Convert.ToHexString(bytes)}",
        object[] items => $"{{{string.Join(',', items.Select(item => Quoted(Literal(item))))}}}",
        DateTimeOffset time => $"{time:O}",
        DateOnly day => $"{day:O}",
        Enum number => $"{number:D}",
        _ => FormattableString.Invariant($"{value}"),
    };

    private static string Quoted(string text) => $"\"{text.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"";
}
