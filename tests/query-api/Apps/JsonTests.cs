using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static Weir.QueryApi.Tests.Apps.AppRig;

namespace Weir.QueryApi.Tests.Apps;

internal sealed partial class JsonTests
{
    [TestCase("/v1/signals:batchRecord", """{"requests":[null]}""", "requests[0]", "a JSON object, not null")]
    [TestCase("/v1/signals:batchRecord", """{"requests":{}}""", "requests", "a list")]
    [TestCase("/v1/signals:batchRecord", """{"requests":[{},{"ratio":"half"}]}""", "requests[1].ratio", "a number")]
    [TestCase("/v1/signals", """{"kind":"LIKE"}""", "kind", "SIGNAL_KIND_LIKE")]
    [TestCase("/v1/signals", """{"viewer":42}""", "viewer", "a string, not the number 42")]
    [TestCase("/v1/signals", """{"occurredAt":"yesterday"}""", "occurred_at", "2026-01-31T09:30:00Z")]
    [TestCase("/v1/signals", """{"occurredAt":1700000000}""", "occurred_at", "a time")]
    [TestCase("/v1/signals", """{"kind":""", "body", "not valid JSON at line 1")]
    [TestCase("/v1/signals", "[]", "body", "a JSON object")]
    [TestCase("/v1/signals", "null", "body", "a JSON object")]
    [TestCase("/v1/signals", "", "body", "a JSON object")]
    [TestCase("/v1/activities", """{"collections":[null]}""", "collections[0]", "a string")]
    [TestCase("/v1/activities", """{"card":{"title":[]}}""", "card.title", "a string")]
    [TestCase("/v1/feed?pageSize=abc", null, "page_size", "a whole number")]
    [TestCase("/v1/feed?pageSize=99999999999", null, "page_size", "at most 2147483647")]
    [TestCase("/v1/feed:watch?kind=GLOBAL", null, "kind", "FEED_KIND_GLOBAL")]
    [TestCase("/v1/recommendations?filter.unseen=yes", null, "filter.unseen", "true or false")]
    [TestCase("/v1/recommendations?filter=unseen", null, "filter", "filter.followed")]
    public async Task AnUnreadableRequestIsToldTheFieldAndWhatItTakes(string path, string? body, string field, string expected)
    {
        var (status, error) = await SendAsync(path, body is null ? null : new StringContent(body, null, "application/json"));

        Assert.That(status, Is.EqualTo(HttpStatusCode.BadRequest));
        Assert.That((int?)error["code"], Is.EqualTo(3));
        Assert.That((string?)error["message"], Does.StartWith($"{field}: ").And.Contain(expected));
        Assert.That((string?)error["details"]![0]!["fieldViolations"]![0]!["field"], Is.EqualTo(field));
    }

    [Test]
    public async Task ABodyOfAnotherTypeIsToldTheHeaderThatItNeeds()
    {
        var (_, error) = await SendAsync("/v1/signals", new StringContent("{}"));

        Assert.That((string?)error["message"], Does.Contain("Content-Type: application/json"));
    }

    [Test]
    public async Task EveryOperationHasAnIdOfItsOwn()
    {
        var (_, document) = await SendAsync("/openapi/v1.json", body: null);

        var ids = document["paths"]!.AsObject().SelectMany(path => path.Value!.AsObject()).Select(call => (string?)call.Value!["operationId"]);
        Assert.That(ids.ToList(), Is.Unique.And.None.Null.And.Contain("ListFeed"));
    }

    [Test]
    public async Task TheTutorialRunsWithAClientThatIsGeneratedFromTheDocument()
    {
        await ForgetItemsAsync();
        var folder = await Tool.InstallFromNpmAsync(
            "openapi-client", "oazapfts@7.5.0", "@oazapfts/runtime@1.2.0", "typescript@5.9.3", "@types/node@20.19.0");
        var manual = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "tutorial.md"));
        await File.WriteAllLinesAsync(Path.Combine(folder, "tutorial.mts"), TypeScript().Matches(manual).Select(block => block.Groups[1].Value));
        await File.WriteAllTextAsync(Path.Combine(folder, "v1.json"), await Api.Http.GetStringAsync("/openapi/v1.json"));

        await Tool.RunAsync("node", ["node_modules/.bin/oazapfts", "--argumentStyle=object", "v1.json", "weir.ts"], folder);
        await Tool.RunAsync(
            "node", ["node_modules/.bin/tsc", "--strict", "--skipLibCheck", "--module", "nodenext", "--types", "node", "tutorial.mts"], folder);
        var variables = new Dictionary<string, string> { ["WEIR_URL"] = $"{Api.Http.BaseAddress}", ["WEIR_KEY"] = TestEnvironment.AdminKey };
        var output = await Tool.RunAsync("node", ["tutorial.mjs"], folder, variables);

        Assert.That(output, Does.Contain("1 account in your network engaged with it"));
    }

    private static async Task<(HttpStatusCode Status, JsonNode Body)> SendAsync(string path, HttpContent? body)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, path) { Content = body };
        request.Headers.Authorization = new("Bearer", TestEnvironment.AdminKey);
        using var reply = await Api.Http.SendAsync(request);
        return (reply.StatusCode, JsonNode.Parse(await reply.Content.ReadAsStringAsync())!);
    }

    [GeneratedRegex("```ts\n(.+?)```", RegexOptions.Singleline)]
    private static partial Regex TypeScript();
}
