using Weir.Contracts.Messages;
using Weir.Shared.Accounts;

namespace Weir.Shared.Tests;

internal sealed class AccountStatusTests
{
    [TestCase("Hidden@1", true, null)]
    [TestCase("Hidden@1 Restored@2", false, null)]
    [TestCase("Restored@1 Hidden@1", true, null)]
    [TestCase("Deleted@1 Restored@2 Identity@3", false, 1)]
    [TestCase("Deleted@1 Restored@2 Deleted@3", true, 3)]
    public void TheStatusIsTheSameInAnyOrderAndWithRepeats(string story, bool isInactive, int? erasedAt)
    {
        var changes = story.Split(' ')
            .Select(change => change.Split('@'))
            .Select(parts => new AccountChanged("did:plc:a", Enum.Parse<AccountChange>(parts[0]), Day(parts[1][0] - '0')))
            .ToArray();
        var random = new Random(1);
        for (var round = 0; round < 20; round++)
        {
            AccountChanged[] delivered = [.. changes, .. random.GetItems(changes, 2)];
            random.Shuffle(delivered);

            var status = delivered.Aggregate(default(AccountStatus), (known, change) => known.Apply(change));

            Assert.That(
                (status.IsInactive, status.ErasedAt), Is.EqualTo((isInactive, erasedAt is { } day ? Day(day) : (DateTimeOffset?)null)));
        }
    }

    [Test]
    public void ADeletionErasesWhatWasMadeUpToItsTime()
    {
        var status = default(AccountStatus).Apply(new AccountChanged("did:plc:a", AccountChange.Deleted, Day(2)));

        Assert.That(new[] { Day(1), Day(2), Day(3) }.Select(status.HasErased), Is.EqualTo(new[] { true, true, false }));
    }

    private static DateTimeOffset Day(int day) => DateTimeOffset.UnixEpoch.AddDays(day);
}
