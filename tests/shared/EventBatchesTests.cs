using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.Shared.Tests;

internal sealed class EventBatchesTests
{
    [TestCase(1, 1200, 3)]
    [TestCase(10_000, 500, 63)]
    public void APackIsCutByItsCountAndByItsSizeOnTheWire(int emoji, int events, int packs)
    {
        // JSON spells an emoji in 12 bytes.
        var text = string.Concat(Enumerable.Repeat("😀", emoji));
        BusEvent[] all = [.. Enumerable.Range(0, events).Select(number => new LinkShared("did:example:a", text, number, default))];

        var packed = EventBatches.Of(all);

        Assert.That(packed, Has.Count.EqualTo(packs));
        Assert.That(packed.SelectMany(pack => pack), Is.EqualTo(all));
        Assert.That(
            packed.Select(pack => JsonSerializer.SerializeToUtf8Bytes(pack.Cast<LinkShared>(), BusJson.Options).Length),
            Has.All.LessThan(EventBatches.MaxBytes + 1000));
    }
}
