using Grpc.Core;
using Weir.Shared.Rpc;

namespace Weir.Shared.Tests;

internal sealed class PagingTests
{
    [Test]
    public void ATokenGivesBackItsPlace() =>
        Assert.That(
            Paging.ReadToken<Cursor>(Paging.WriteToken("query", new Cursor(long.MinValue, 7)), "query"),
            Is.EqualTo(new Cursor(long.MinValue, 7)));

    [Test]
    public void ATokenOfAnotherQueryIsRefused() => AssertRefused(Paging.WriteToken("other", new Cursor(1, 2)));

    [Test]
    public void AnyDamageToATokenIsRefused()
    {
        var (random, token) = (new Random(1), Paging.WriteToken("query", new Cursor(1, 2)));
        for (var i = 0; i < 2000; i++)
        {
            var at = random.Next(token.Length);
            var damaged = token[..at] + string.Concat(random.GetItems<char>("Ab0-_=+/%\0é", random.Next(3)))
                + token[(at + random.Next(2))..];
            if (damaged != token)
            {
                AssertRefused(damaged);
            }
        }
    }

    [TestCase(0, 20)]
    [TestCase(7, 7)]
    [TestCase(5000, 100)]
    public void APageSizeHasADefaultAndALimit(int asked, int given) => Assert.That(Paging.Size(asked), Is.EqualTo(given));

    private static void AssertRefused(string token) =>
        Assert.That(
            () => Paging.ReadToken<Cursor>(token, "query"),
            Throws.TypeOf<RpcException>().With.Property("StatusCode").EqualTo(StatusCode.InvalidArgument),
            token);

    private readonly record struct Cursor(long Time, long Id);
}
