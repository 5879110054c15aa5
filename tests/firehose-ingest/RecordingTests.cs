using System.Text;
using System.Text.Json;
using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Coordination;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Tests;

/// <summary>Real frames, records and replies.</summary>
internal sealed class RecordingTests
{
    private static readonly Uri Cdn = new("https://cdn.bsky.app");
    private static readonly AccountInterest Followed = new(FilterTier.Inner, Everyone: false);
    private static readonly PostViewReader Views = new(Cdn, forFeeds: true, DateTimeOffset.MaxValue);

    [Test]
    public void ReadsOneFrameOfEachKind() => Assert.That(
        Lines("jetstream/golden_v1.jsonl").Select(line => ReadFrame(line)?.GetType().Name),
        Is.EqualTo([
            nameof(GraphRecordChanged), nameof(PostCreated), nameof(PostCreated), nameof(GraphRecordChanged), nameof(ProfileRecordChanged),
            null, null, nameof(AccountChanged), nameof(AccountChanged), nameof(GraphRecordChanged)]));

    [Test]
    public void ReadsAWholeRepository()
    {
        var events = Lines("repos/calabro_records.jsonl").Select(line => ReadRecord(JsonElement.Parse(line))).ToList();
        var posts = events.OfType<PostCreated>().ToLookup(post => post.Kind == PostKind.Repost);

        Assert.That((posts[false].Count(), posts[true].Count()), Is.EqualTo((610, 175)));
        Assert.That(posts[false].Count(post => post.Links.Count > 0), Is.EqualTo(63 + 1), "One has its link in the text alone.");
        Assert.That(events.OfType<GraphRecordChanged>().Count(change => change.Kind == GraphRecordKind.Follow), Is.EqualTo(663));
        Assert.That(events.OfType<GraphRecordChanged>().Count(change => change.Kind == GraphRecordKind.Block), Is.EqualTo(87));
    }

    [TestCase("dart/getAuthorFeed.json", 25, 2, 1)]
    [TestCase("dart/getListFeed.json", 13, 0, 1)]
    [TestCase("dart/getTimeline.json", 200, 3, 5)]
    public void ReadsFeedItems(string file, int items, int reposts, int titledCards)
    {
        var read = Reply(file).Items("feed")
            .Select(item => Views.ReadFeedItem(
                item, item.Member("reason").Member("by").Text("did") ?? item.Member("post").Member("author").Text("did")!)!.Events)
            .ToList();

        Assert.That(read.Count(posts => posts is [{ Origin: PostOrigin.Backfill }, ..]), Is.EqualTo(items));
        Assert.That(
            read.Count(posts => posts is [{ Kind: PostKind.Repost } repost, var post, ..] && repost.CreatedAt > post.CreatedAt),
            Is.EqualTo(reposts));
        Assert.That(
            read.Count(posts => posts.First(post => post.Kind != PostKind.Repost).Links.Any(link => link.Title is not null)),
            Is.EqualTo(titledCards));
    }

    [Test]
    public void ReadsPostsAndThePostsThatTheyQuote()
    {
        var looked = Views.ReadPost(Reply("dart/getPosts.json").Items("posts").First(), PostOrigin.LookUp).Single();
        var quote = Views.ReadPost(
            Reply("marshalx/thread_view_post_with_embed_media.json").Member("thread").Member("post"), PostOrigin.LookUp);

        Assert.That(looked.CreatedAt, Is.EqualTo(new DateTimeOffset(2023, 4, 24, 13, 50, 19, 672, TimeSpan.Zero)));
        Assert.That(quote.Select(post => post.Uri), Is.EqualTo([quote[0].Uri, quote[0].Subject]));
        Assert.That(Reply("dart/listRecords.json").Items("records").Select(ReadRecord), Is.Not.Empty.And.All.TypeOf<PostCreated>());
    }

    [Test]
    public async Task ShipsJetstreamsOwnV1Dictionary()
    {
        var dictionaries = new ZstdDictionaryCache(null!, Microsoft.Extensions.Options.Options.Create(new JetstreamOptions()), null!);
        var real = await File.ReadAllBytesAsync(Repository.SharedData("bluesky/zstd/legacy_subscribe.zdict"));
        var v2 = await File.ReadAllBytesAsync(Repository.SharedData("bluesky/zstd/subscribe_events_20260811.zdict"));

        Assert.That(await dictionaries.GetAsync(new JetstreamHost("ws://localhost", JetstreamProtocol.V1), default), Is.EqualTo(real));
        Assert.That(ZstdDictionaryCache.IdOf(v2), Is.EqualTo(20260811));
    }

    private static IEnumerable<string> Lines(string file) => File.ReadLines(Repository.SharedData($"bluesky/{file}"));

    private static JsonElement Reply(string file) => JsonElement.Parse(File.ReadAllBytes(Repository.SharedData($"bluesky/appview/{file}")));

    private static BusEvent? ReadRecord(JsonElement entry) =>
        CommitEvents.For(
            RepoRecord.FromUri(entry.Text("uri"), entry.Member("value"), DateTimeOffset.MaxValue, PostOrigin.Backfill)!, Followed, Cdn);

    private static BusEvent? ReadFrame(string line)
    {
        var json = Encoding.UTF8.GetBytes(line);
        Assert.That(FrameHeader.TryRead(json, out var header), Is.True);
        return FrameParser.Parse(json, Encoding.UTF8.GetString(header.Did), header.Time, Followed, Cdn).Event;
    }
}
