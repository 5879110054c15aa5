using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

internal sealed class MastodonDeletionTests
{
    private readonly DateTimeOffset _now = DateTimeOffset.UtcNow;
    private string _site = null!;

    [SetUp]
    public void Name() => _site = FreshSite();

    /// <summary>Entry 1 is a status, 2 and 3 are its boosts, and 4 is another status with the same link.</summary>
    [TestCase(1, false, "user4")]
    [TestCase(1, true, "user4")]
    [TestCase(2, false, "user1 user3 user4")]
    [TestCase(2, true, "user1 user3 user4")]
    public async Task ADeletedStatusTakesItsShareAndItsBoostsFromThatMemberInAnyOrder(int deleted, bool isToldFirst, string left)
    {
        var (member, other) = (Fresh.Did(), Fresh.Did());
        BusEvent[] timeline = [Status(member, 1), Status(member, 2, boosted: 1), Status(member, 3, boosted: 1), Status(member, 4)];
        await DeliverAsync(isToldFirst ? [Status(other, deleted)] : [Status(other, deleted), .. timeline]);

        await DeliverAsync(new StatusDeleted(member, deleted, _now));
        Assert.That(await SharersAsync(member), Is.EqualTo(isToldFirst ? "" : left));

        await DeliverAsync(timeline);
        Assert.That(await SharersAsync(member), Is.EqualTo(left));
        Assert.That(await SharersAsync(other), Is.EqualTo($"user{deleted}"));
    }

    private async Task<string> SharersAsync(string member) => string.Join(
        ' ',
        (await TopAsync(_site, request => request.Viewer = member)).SelectMany(link => link.Sharers, (_, sharer) => sharer.Handle).Order());

    private StatusShared Status(string member, int entry, int? boosted = null) => new()
    {
        Member = member,
        Uri = $"https://social.example/statuses/{entry}",
        Entry = entry,
        Boosted = boosted,
        Sharer = $"https://social.example/@user{entry}",
        Handle = $"user{entry}",
        Links = [new($"https://{_site}/a")],
        CreatedAt = _now,
        LinkedAt = _now,
    };
}
