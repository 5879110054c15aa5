using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.Shared.Tests;

internal sealed class EventBatchesTests
{
    [TestCase(1, 1200, 3)]
    [TestCase(10_000, 500, 63)]
    public void ABatchIsCutByItsCountAndByItsSizeOnTheWire(int emoji, int events, int batchCount)
    {
        // JSON spells an emoji in 12 bytes.
        var text = string.Concat(Enumerable.Repeat("😀", emoji));
        BusEvent[] all = [.. Enumerable.Range(0, events).Select(number => new LinkShared("did:example:a", text, number, default))];

        var batches = EventBatches.Of(all);

        Assert.That(batches, Has.Count.EqualTo(batchCount));
        Assert.That(batches.SelectMany(batch => batch), Is.EqualTo(all));
        Assert.That(
            batches.Select(batch => JsonSerializer.SerializeToUtf8Bytes(batch.Cast<LinkShared>(), BusJson.Options).Length),
            Has.All.LessThan(EventBatches.MaxBytes + 1000));
    }
}
