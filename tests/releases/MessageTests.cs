using System.Text.Json;
using System.Text.Json.Nodes;
using Weir.Contracts.Messages;
using Weir.Releases.Tests.Freezing;
using Weir.Shared.Bus;

namespace Weir.Releases.Tests;

/// <summary>What an earlier release left in a queue or an outbox is read by this one.</summary>
[Parallelizable]
internal sealed class MessageTests
{
    private static IEnumerable<TestCaseData> Samples =>
        from release in Release.All from name in Release.NamesIn(release.Messages) select new TestCaseData(release, name);

    [TestCaseSource(nameof(Samples))]
    public void AReleasedMessageIsReadWithNothingDropped(Release release, string name)
    {
        var type = Routes.Receivers.Keys.SingleOrDefault(type => type.Name == name) ?? throw new AssertionException("It has no route.");
        var stored = JsonNode.Parse(File.ReadAllText(release.SampleOf(name)));

        var read = stored.Deserialize(type.MakeArrayType(), BusJson.Options);

        Assert.That(Values(stored), Is.Not.Empty.And.SubsetOf(Values(JsonSerializer.SerializeToNode(read, BusJson.Options))));
    }

    [Test]
    public void TheNewestReleaseHasEveryFieldOfEveryEvent()
    {
        Assert.That(Release.NamesIn(Release.Newest.Messages), Is.EquivalentTo(Routes.Receivers.Keys.Select(type => type.Name)));
        foreach (var type in Routes.Receivers.Keys)
        {
            Assert.That(
                Values(SampleMessages.Of(type)).Select(value => value.Path),
                Is.SubsetOf(Values(JsonNode.Parse(File.ReadAllText(Release.Newest.SampleOf(type.Name)))).Select(value => value.Path)),
                $"{type.Name} has changed. Run tools/freeze for the coming version.");
        }
    }

    private static IEnumerable<(string Path, string? Json)> Values(JsonNode? node) => node switch
    {
        JsonObject members => members.SelectMany(member => Values(member.Value)),
        JsonArray items => items.SelectMany(Values),
        null => [],
        _ => [(node.GetPath(), node.ToString())],
    };
}
