using System.Text.Json;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.Shared.Tests;

internal sealed class IdentifierTests
{
    private static readonly Dictionary<string, Func<string, bool>> Parsers = new()
    {
        ["did"] = Syntax.IsDid,
        ["handle"] = Syntax.IsHandle,
        ["atidentifier"] = text => Syntax.IsDid(text) || Syntax.IsHandle(text),
        ["nsid"] = Syntax.IsNsid,
        ["recordkey"] = Syntax.IsRecordKey,
        ["tid"] = Syntax.IsTid,
        ["aturi"] = text => AtUri.Parse(text) is not null,
        ["datetime"] = text => AtDatetime.Parse(text) is not null,
    };

    [Test]
    public void AgreesWithTheInteropLists(
        [Values("did", "handle", "atidentifier", "nsid", "recordkey", "tid", "aturi", "datetime")] string kind)
    {
        var lists = Directory.GetFiles(Repository.SharedData("bluesky/interop/syntax"), $"{kind}_*.txt");
        var wrong = from list in lists
                    from line in File.ReadLines(list)
                    where line != "" && line[0] != '#' && Parsers[kind](line) != list.EndsWith("_valid.txt", StringComparison.Ordinal)
                    select $"{Path.GetFileName(list)}: {line}";

        Assert.That(lists, Has.Length.AtLeast(2));
        Assert.That(wrong, Is.Empty);
    }

    [TestCase("1985-04-12T23:20:50.1235678912345-07:00", "1985-04-13T06:20:50.1235670+00:00")]
    [TestCase("0000-01-01T00:00:00.000Z", "0001-01-01T00:00:00.0000000+00:00")]
    public void ADatetimeIsUtcToTheMicrosecond(string text, string expected) =>
        Assert.That(AtDatetime.Parse(text)?.ToString("O"), Is.EqualTo(expected));

    [TestCase("name.bsky.social")]
    [TestCase("  @Name.Bsky.Social\n")]
    [TestCase("\u202A@name.bsky.social\u202C")]
    [TestCase("\"name.bsky.social\"")]
    [TestCase("name.bsky.social.")]
    [TestCase("https://bsky.app/profile/name.bsky.social")]
    [TestCase("bsky.app/profile/Name.bsky.social/post/3k?ref=x")]
    [TestCase("https://name.bsky.social/")]
    [TestCase("at://name.bsky.social")]
    public void AHandleIsFoundAsPeoplePasteIt(string pasted) => Assert.That(Actor.Parse(pasted), Is.EqualTo("name.bsky.social"));

    [TestCase(" did:plc:abc234 ")]
    [TestCase("Did:plc:abc234")]
    [TestCase("https://bsky.app/profile/did:plc:abc234")]
    [TestCase("https://bsky.app/profile/did%3Aplc%3Aabc234/")]
    public void ADidIsFoundAsPeoplePasteIt(string pasted) => Assert.That(Actor.Parse(pasted), Is.EqualTo("did:plc:abc234"));

    [TestCase("")]
    [TestCase("name")]
    [TestCase("two names.bsky.social")]
    [TestCase("name@mastodon.example")]
    public void OtherTextIsNoActor(string pasted) => Assert.That(Actor.Parse(pasted), Is.Null);

    [Test]
    public void ReadsRecordedDidDocuments()
    {
        using var packed = new ZstdSharp.DecompressionStream(File.OpenRead(Repository.SharedData("bluesky/identity/did_docs.json.zst")));
        using var json = JsonDocument.Parse(packed);
        var documents = json.RootElement.EnumerateObject().Select(entry => (entry.Name, Read: DidDocument.Read(entry.Value)!)).ToList();

        Assert.That(documents, Has.Count.EqualTo(148));
        Assert.That(
            documents.Where(d => d.Read.Did != d.Name || d.Read.Pds is null || d.Read.Handle is null || d.Read.SigningKey?[..3] != "zQ3"),
            Is.Empty);
    }

    [TestCase(@"a\u0000b", "a\uFFFDb")]
    [TestCase(@"a\ud83db \ud83d\ude00 \/\n", "a\uFFFDb 😀 /\n")]
    public void TextThatPostgresRefusesIsReplaced(string escaped, string expected) =>
        Assert.That(JsonElement.Parse($$"""{"title":"{{escaped}}"}""").Text("title"), Is.EqualTo(expected));

    [Test]
    public void TextIsNeverCutInsideACharacter() => Assert.That(OutsideText.Clean("a😀", 2), Is.EqualTo("a"));

    // The first 8 bytes of the SHA-256 of "abc", from FIPS 180. Stored rows depend on this never changing.
    [Test]
    public void ANameIdIsTheStartOfItsSha256() => Assert.That(NameId.Of("abc"), Is.EqualTo(unchecked((long)0xba7816bf8f01cfea)));
}
