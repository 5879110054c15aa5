using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Repeats;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Tests;

/// <summary>The scanner, held to the framework's parser.</summary>
internal sealed class JsonScannerTests
{
    private static readonly string[] Names =
        ["id", "uri", "reblog", "account", "visibility", "favourited", "edited_at", "a\"}", "\\"];
    private static readonly string[] Pieces =
        ["direct", "\"", "\\", "\\\\", "}", "]", "[{", ",", ":", "é", "\n", "\0", "1", " "];

    [Test]
    public void ItFindsTheSameItemsAndMembersAsTheFrameworksParser()
    {
        var boosts = 0;
        for (var seed = 0; seed < 2000; seed++)
        {
            var text = RandomPage(seed);
            var expected = JsonElement.Parse(text).EnumerateArray().ToList();

            var scanned = Scan(text);

            var texts = expected.Select(item => item.GetRawText());
            var fields = expected.Select(Describe);
            Assert.That(scanned.Select(item => item.Text), Is.EqualTo(texts), $"Seed {seed}");
            Assert.That(scanned.Select(item => Describe(item.Fields)), Is.EqualTo(fields), $"Seed {seed}");
            boosts += scanned.Count(item => item.Fields.Reblog?.Uri is not null);
        }

        Assert.That(boosts, Is.Positive);
    }

    [Test]
    public void APageThatIsCutShortAnywhereIsRefused()
    {
        foreach (var text in Enumerable.Range(0, 5).Select(RandomPage))
        {
            for (var length = 1; length < text.Length; length += 3)
            {
                Assert.Catch<JsonException>(() => Scan(text[..length]), text[..length]);
            }
        }
    }

    [TestCase("[1 2]")]
    [TestCase("[,1]")]
    [TestCase("[1,]")]
    [TestCase("[{id:1}]")]
    [TestCase("""[{"id" 1}]""")]
    [TestCase("""[{"id":1,}]""")]
    public void BrokenPunctuationIsRefused(string text) => Assert.Catch<JsonException>(() => Scan(text));

    private static List<(string Text, StatusFields Fields)> Scan(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var scanner = new JsonScanner(bytes);
        List<(string, StatusFields)> items = [];
        Assert.That(scanner.TryEnterArray(), Is.True);
        while (scanner.NextItem())
        {
            var start = scanner.Offset;
            var fields = StatusFields.Read(ref scanner);
            items.Add((Encoding.UTF8.GetString(bytes[start..scanner.Offset]), fields));
        }

        return items;
    }

    private static string Describe(StatusFields status) => $"{(
        status.Id,
        status.Uri,
        status.EditedAt,
        status.AccountId,
        status.IsDirect,
        status.IsEngaged,
        status.Reblog?.Uri)}";

    private static string Describe(JsonElement status) => $"{(
        MastodonJson.IdOf(status),
        status.Text("uri"),
        status.Text("edited_at"),
        MastodonJson.IdOf(status.Member("account")),
        status.Text("visibility") == "direct",
        status.Member("favourited").ValueKind == JsonValueKind.True,
        status.Member("reblog").Text("uri"))}";

    private static string RandomPage(int seed)
    {
        var dice = new Random(seed);
        var options = new JsonSerializerOptions
        {
            WriteIndented = dice.Next(2) == 0,
            Encoder = dice.Next(2) == 0 ? JavaScriptEncoder.UnsafeRelaxedJsonEscaping : null,
        };
        return List(depth: 0).ToJsonString(options);

        JsonArray List(int depth) => [.. Enumerable.Range(0, dice.Next(4)).Select(_ => Value(depth + 1))];

        JsonNode? Value(int depth) => dice.Next(depth < 4 ? 9 : 5) switch
        {
            0 => null,
            1 => dice.Next(2) == 0,
            2 => dice.Next(-5, 1000),
            < 5 => string.Concat(dice.GetItems(Pieces, dice.Next(4))),
            5 => List(depth),
            _ => new JsonObject(
                dice.GetItems(Names, 6).Distinct().Select(name => KeyValuePair.Create(name, Value(depth + 1)))),
        };
    }
}
