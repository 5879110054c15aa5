using System.Text.Json;

namespace Weir.SystemTests;

internal sealed class ReplayTests
{
    [Test]
    public async Task ARealCaptureRanksItsFourLinksAndNotItsGif()
    {
        await using var stack = await WeirStack.StartAsync(["--replay", Repository.SharedData("bluesky/jetstream/expected_v1.jsonl")]);

        await Eventually.That(
            async () => JsonElement.Parse(await stack.Http.GetStringAsync("/v1/links")).GetProperty("links").EnumerateArray()
                .Select(link => link.GetProperty("site").GetString()).ToList(),
            Is.EquivalentTo(new[] { "youtube.com", "ufofeed.com", "denikn.cz", "tumblr.com" }));
    }
}
