using System.Text.RegularExpressions;
using Grpc.Core;
using Weir.Shared.Visibility;
using static Weir.QueryApi.Tests.Visibility.FullRig;

namespace Weir.QueryApi.Tests.Visibility;

/// <summary>A stranger's post with a link. Its <see cref="Mark"/> is in its author's DID, its site, its title and its text.</summary>
internal sealed class Story
{
    public Story() => Post = Rig.Post(Author) with
    {
        Text = $"About {Mark}",
        Links = [new PostLink(Url, $"News of {Mark}")],
        CreatedAt = DateTimeOffset.UtcNow.AddHours(-2),
    };

    public string Mark { get; } = Fresh.Name();

    public string Author => $"did:example:{Mark}";

    public string Site => $"{Mark}.example";

    public string Url => $"https://{Site}/story";

    public PostCreated Post { get; }
}

/// <summary>A member, and two stories that reach them on every surface. One is then excluded, and the other is the control.</summary>
internal sealed partial class Scene : IDisposable
{
    private static int _scenes;

    // Only the 20 nearest creators are kept, so each scene's creators point in a direction of their own.
    private readonly float[] _embedding = [10, Interlocked.Increment(ref _scenes)];
    private readonly HttpClient _browser = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Api.Http.BaseAddress };
    private readonly Signer _signer = new();
    private string _feedToken = "";
    private string _resumeToken = "";

    public Member Member { get; private set; } = null!;

    public Story Excluded { get; } = new();

    public Story Control { get; } = new();

    /// <summary>An item, and an account, that both stories resemble.</summary>
    public string Anchor { get; } = Fresh.Did();

    public CallInvoker Calls => Api.Grpc(Member.Token);

    public async Task SetUpAsync()
    {
        Member = await AddMemberAsync(_signer.Account);
        var follow = Fresh.Did();
        await RelateAsync(Member, RelationshipKind.Follows, follow);
        await SubscribeAsync();

        // The control comes last, so a stream that has shown it has passed the other.
        var similarity = new SimilarityService.SimilarityServiceClient(Admin);
        foreach (var story in new[] { Excluded, Control })
        {
            await DeliverAsync(story.Post);
            await DeliverAsync(Rig.Repost(follow, story.Post) with { CreatedAt = story.Post.CreatedAt });
            await RelateAsync(Member, RelationshipKind.Saved, story.Post.Uri);
            await similarity.PutEmbeddingAsync(new() { Creator = story.Author, Vector = { _embedding } });
        }

        var likes = Rig.Dids(5).SelectMany(
            _ => new[] { Anchor, Excluded.Post.Uri, Control.Post.Uri },
            (viewer, item) => new RecordSignalRequest { Kind = SignalKind.Like, Viewer = viewer, Item = item });
        await new SignalService.SignalServiceClient(Admin).BatchRecordSignalsAsync(new() { Requests = { likes } });
        await similarity.RecomputeSimilarityAsync(new() { Item = Anchor });
        await similarity.PutEmbeddingAsync(new() { Creator = Anchor, Vector = { _embedding } });
    }

    /// <summary>Makes the first story excluded for one reason.</summary>
    public Task ExcludeAsync(Exclusions reason) => reason switch
    {
        Exclusions.BlockedAccount => RelateAsync(Member, RelationshipKind.Blocked, Excluded.Author),
        Exclusions.BlockedItem => RelateAsync(Member, RelationshipKind.Blocked, Excluded.Url),
        Exclusions.HiddenItem => SignalAsync(Member, SignalKind.Hide, Excluded.Url),
        Exclusions.MutedAccount => RelateAsync(Member, RelationshipKind.Muted, Excluded.Author),
        Exclusions.MutedDomain => RelateAsync(Member, RelationshipKind.MutedDomain, Excluded.Site),
        Exclusions.MutedPhrase => RelateAsync(Member, RelationshipKind.MutedPhrase, Excluded.Mark),
        Exclusions.TakenDown => RestrictAsync(Restrictions.Hidden),
        Exclusions.Adult => RestrictAsync(Restrictions.Adult),
        Exclusions.SignedInOnly => RestrictAsync(Restrictions.SignedInOnly),
        Exclusions.FollowersOnly => RestrictAsync(Restrictions.FollowersOnly),
        _ => throw new AssertionException($"Add {reason} here, and to the rows of {nameof(ExclusionMatrixTests)}."),
    };

    public async Task<string> PageAsync(string path) => await (await _browser.GetAsync(path)).Content.ReadAsStringAsync();

    public Task<string> AtomAsync(string name) => Api.Http.GetStringAsync($"/feeds/{name}.atom?token={_feedToken}");

    public async Task<string> CustomFeedAsync(string feed, bool signedIn = true)
    {
        using var request = new HttpRequestMessage(
            HttpMethod.Get, $"/xrpc/{Signer.Method}?limit=100&feed=at://did:plc:publisher/app.bsky.feed.generator/{feed}");
        request.Headers.Authorization = signedIn ? new("Bearer", _signer.Token()) : null;
        using var reply = await Api.Http.SendAsync(request);
        return await reply.Content.ReadAsStringAsync();
    }

    /// <summary>Replays the member's stream from before the stories, up to the control.</summary>
    public async Task<string> StreamAsync()
    {
        var seen = "";
        using var stream = new FeedService.FeedServiceClient(Calls)
            .WatchFeed(new() { ResumeToken = _resumeToken }, deadline: DateTime.UtcNow.AddMinutes(1));
        while (!seen.Contains(Control.Mark) && await stream.ResponseStream.MoveNext())
        {
            seen += stream.ResponseStream.Current;
        }

        return seen;
    }

    /// <summary>Joins what a surface says about each story. A story that is not found says nothing.</summary>
    public async Task<string> OfEachAsync(Func<Story, Task<string>> read)
    {
        var text = "";
        foreach (var story in new[] { Excluded, Control })
        {
            try
            {
                text += await read(story);
            }
            catch (RpcException error) when (error.StatusCode == StatusCode.NotFound)
            {
            }
        }

        return text;
    }

    public void Dispose()
    {
        _browser.Dispose();
        _signer.Dispose();
    }

    private Task RestrictAsync(Restrictions restrictions) =>
        PublishAsync(new VisibilityChanged(Excluded.Author, restrictions, long.MaxValue));

    private async Task SubscribeAsync()
    {
        await _browser.GetStringAsync(Member.SignInUrl);
        var proof = Proof().Match(await PageAsync("/settings")).Groups[1].Value;
        FormUrlEncodedContent form = new(
            [new("proof", proof), new("min", "1"), new("hour", $"{DateTimeOffset.UtcNow.AddHours(-1).Hour}"), new("zone", "UTC")]);
        (await _browser.PostAsync("/settings/add-alert", form)).EnsureSuccessStatusCode();
        (await _browser.PostAsync("/settings/digest", form)).EnsureSuccessStatusCode();
        _feedToken = (await new TokenService.TokenServiceClient(Calls).RotateTokenAsync(new() { Kind = TokenKind.Feed })).Token;

        using var stream = new FeedService.FeedServiceClient(Calls).WatchFeed(new());
        await stream.ResponseStream.MoveNext();
        _resumeToken = stream.ResponseStream.Current.ResumeToken;
    }

    [GeneratedRegex(@"data-proof=""([\w-]+)""")]
    private static partial Regex Proof();
}
