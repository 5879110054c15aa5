namespace Weir.HeapCap;

internal sealed class HeapCapTests
{
    [Test]
    public void TheHeapCannotHoldABomb() =>
        Assert.That(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, Is.EqualTo(512 << 20).And.LessThan(Bomb.Bytes));
}
